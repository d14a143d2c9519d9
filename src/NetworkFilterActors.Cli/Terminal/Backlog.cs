using System.Text;

namespace NetworkFilterActors.Cli.Terminal;

/// <summary>Holds back what is written to some writers, in its order, until it is released.</summary>
internal sealed class Backlog
{
    private readonly List<(TextWriter Target, string? Text)> _held = [];

    public bool IsHeld { get; private set; } = true;

    public TextWriter WriterTo(TextWriter target) => new Writer(this, target);

    public void Release()
    {
        lock (_held)
        {
            IsHeld = false;
            PassOnUnlessHeld();
        }
    }

    private void Add(TextWriter target, string? text)
    {
        lock (_held)
        {
            _held.Add((target, text));
            PassOnUnlessHeld();
        }
    }

    private void PassOnUnlessHeld()
    {
        if (!IsHeld)
        {
            _held.ForEach(entry => entry.Target.Write(entry.Text));
            _held.Clear();
        }
    }

    private sealed class Writer(Backlog backlog, TextWriter target) : TextWriter
    {
        public override Encoding Encoding => target.Encoding;

        public override void Write(char value) => backlog.Add(target, $"{value}");

        public override void Write(string? value) => backlog.Add(target, value);

        public override void WriteLine(string? value) => backlog.Add(target, value + target.NewLine);
    }
}
