namespace NetworkFilterActors.Tests;

/// <summary>
/// Averages one number with the neighbours' at every beat. It publishes the number as h0, and as h1 how often it has
/// started.
/// </summary>
public sealed class Averaging : NodeProgram
{
    private double _value;
    private double _sum;
    private int _heard;
    private int _starts;
    private int _beats;
    private double _period;

    public override void Start(Node node)
    {
        _beats = int.Parse(node.Facts.Options.GetValueOrDefault("beats", "20"), CultureInfo.InvariantCulture);
        _period = double.Parse(node.Facts.Options.GetValueOrDefault("period", "0.01"), CultureInfo.InvariantCulture);
        _value = node.Stored?[0] ?? node.Facts.X.Span[0];
        _starts = (int)(node.Stored?[2] ?? 0) + 1;
        Wake(node, (int)(node.Stored?[1] ?? 0));
    }

    public override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values)
    {
        _sum += values.Span[0];
        _heard++;
    }

    public override void Wake(Node node, int tag)
    {
        _value = (_value + _sum) / (_heard + 1);
        (_sum, _heard) = (0, 0);
        node.Store([_value, tag, _starts]);
        node.Publish([], [_value, _starts]);
        if (tag < _beats)
        {
            node.Broadcast([_value]);
            node.SetTimer(_period, tag + 1);
        }
    }
}

/// <summary>Publishes for a while, and then does what the option 'misdeed' says at node n3.</summary>
public sealed class Failing : NodeProgram
{
    public override void Start(Node node) => Wake(node, 0);

    public override void Wake(Node node, int tag)
    {
        node.Publish([], [tag, 1]);
        if (tag < 5)
        {
            node.SetTimer(0.01, tag + 1);
            return;
        }

        switch (node.Facts.Name == "n3" ? node.Facts.Options["misdeed"] : null)
        {
            case "throw":
                throw new InvalidOperationException("planted");
            case "exit":
                Environment.Exit(0);
                break;
            case "hang":
                Thread.Sleep(Timeout.Infinite);
                break;
        }
    }
}

/// <summary>Uses a package of its own, and publishes 5 if that is loaded apart from the host's.</summary>
public sealed class WithPackage : NodeProgram
{
    public override void Start(Node node)
    {
        var context = System.Runtime.Loader.AssemblyLoadContext.GetLoadContext(typeof(MathNet.Numerics.Fit).Assembly);
        bool isApart = context != System.Runtime.Loader.AssemblyLoadContext.Default;
        node.Publish(
            new Publication { Vector = [isApart ? System.Numerics.Tensors.TensorPrimitives.Norm<double>([3, 4]) : 0] }
        );
    }
}
