using System.Text.Json;
using static NetworkFilterActors.Programs.AnswerFields;

namespace NetworkFilterActors.Programs;

/// <summary>
/// Reads one answer of the line protocol, and has the node do what it says.
/// </summary>
/// <param name="node">Whose answer it is.</param>
/// <param name="arrays">Those of its batch, if any. A place among them may stand for a list of numbers.</param>
internal sealed class LineAnswer(Node node, Parcel[] arrays)
{
    public void Apply(JsonElement answer)
    {
        Having(answer, "its answer", "send", "timers", "cancel", "exchange", "estimate", "store");
        if (Find(answer, "store") is { } store)
        {
            node.Store(Numbers(store, "store"));
        }

        // An iteration is published before the messages that belong to the next.
        JsonElement? estimates = Find(answer, "estimate");
        Array.ForEach(
            estimates is { ValueKind: not JsonValueKind.Array } one ? [one] : Items(estimates, "estimate"),
            Publish
        );
        Array.ForEach(Items(Find(answer, "send"), "send"), Send);
        Array.ForEach(Items(Find(answer, "cancel"), "cancel"), tag => node.CancelTimer(Whole(tag, "cancel")));
        Array.ForEach(Items(Find(answer, "timers"), "timers"), SetTimer);
        if (Find(answer, "exchange") is { } exchange)
        {
            node.Begun(Exchange(exchange));
        }
    }

    private void SetTimer(JsonElement timer)
    {
        JsonElement after = Find(Having(timer, "a timer", "after", "tag"), "after")
            ?? throw new ProgramException("a timer has no 'after'.");
        node.SetTimer(Number(after, "after"), Tag(timer));
    }

    private void Publish(JsonElement estimate)
    {
        Having(estimate, "'estimate'", "weights", "taps", "vector", "metrics", "iteration");
        var news = new NodeEstimate(Weights(Find(estimate, "weights")), ArrayOf(Find(estimate, "taps"), "taps").Values)
        {
            Vector = ArrayOf(Find(estimate, "vector"), "vector").Values,
            Metrics =
            [
                .. Members(Find(estimate, "metrics"), "metrics", "an object, by the metrics' names")
                    .Select(metric => KeyValuePair.Create(metric.Name, Number(metric.Value, "metrics"))),
            ],
        };
        node.Publish(news, WholeAt(estimate, "iteration"));
    }

    private NodeExchange Exchange(JsonElement exchange)
    {
        Having(exchange, "'exchange'", "values", "each", "on_loss", "bits");
        OnLoss onLoss = Find(exchange, "on_loss") switch
        {
            null => OnLoss.Resend,
            { ValueKind: JsonValueKind.String } word when word.ValueEquals("resend") => OnLoss.Resend,
            { ValueKind: JsonValueKind.String } word when word.ValueEquals("stale") => OnLoss.Stale,
            { ValueKind: JsonValueKind.String } word when word.ValueEquals("skip") => OnLoss.Skip,
            { } other => throw Bad("on_loss", other, "resend, stale or skip"),
        };
        int? bits = WholeAt(exchange, "bits");
        if (Find(exchange, "each") is not { } each)
        {
            return new NodeExchange(ParcelOf(Find(exchange, "values"), bits), onLoss);
        }

        return Find(exchange, "values") is null
            ? new NodeExchange(Array.ConvertAll(Items(each, "each"), own => ParcelOf(own, bits)), onLoss)
            : throw new ProgramException("its exchange has both 'values' and 'each'.");
    }

    private Parcel ArrayOf(JsonElement? given, string key) =>
        given is { ValueKind: JsonValueKind.Number } number
        && number.TryGetUInt32(out uint place)
        && place < arrays.Length
            ? arrays[place]
            : new Parcel(Numbers(given, key));

    private Parcel ParcelOf(JsonElement? values, int? bits)
    {
        Parcel array = ArrayOf(values, "values");
        return Parcel.Of(array.Values, bits, array.Shape);
    }

    private void Send(JsonElement message)
    {
        Having(message, "a message", "to", "tag", "values", "bits");
        int? neighbour = Find(message, "to") switch
        {
            null => null,
            { ValueKind: JsonValueKind.String } to => PositionOf(to.GetString()!, "sent to"),
            { } other => throw Bad("to", other, "a node's name"),
        };
        node.Transmit(neighbour, ParcelOf(Find(message, "values"), WholeAt(message, "bits")), Tag(message));
    }

    /// <summary>NaN for each neighbour that is not named.</summary>
    private double[] Weights(JsonElement? given)
    {
        if (given is not { } byName)
        {
            return [];
        }

        double[] weights = [.. node.Neighbours.Select(_ => double.NaN)];
        foreach (JsonProperty weight in Members(byName, "weights", "an object, by the neighbours' names"))
        {
            weights[PositionOf(weight.Name, "gave a weight for")] = Number(weight.Value, "weights");
        }

        return weights;
    }

    private int PositionOf(string name, string deed)
    {
        for (int position = 0; position < node.Neighbours.Count; position++)
        {
            if (node.Neighbours[position] == name)
            {
                return position;
            }
        }

        throw new ProgramException($"it {deed} '{name}', which is not one of its neighbours.");
    }
}
