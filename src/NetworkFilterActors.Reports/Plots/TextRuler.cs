using OxyPlot;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>
/// Estimates text sizes for OxyPlot's layout, on the generous side, since the reader's browser picks the font.
/// </summary>
internal sealed class TextRuler() : PdfRenderContext(0, 0, default)
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(0.6 * fontSize * (text?.Length ?? 0), 1.2 * fontSize);
}
