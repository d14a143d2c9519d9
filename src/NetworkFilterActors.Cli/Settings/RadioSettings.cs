using NetworkFilterActors.Actors;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The radio's part of the section 'network'.</summary>
internal static class RadioSettings
{
    private const string Standard = "802.15.4";

    public static Setting<RunSettings>[] Choice =>
        [
            new(
                "radio",
                Standard,
                "Frames, broadcast, a shared channel and energy, in simulation. Default none.",
                (run, value) =>
                    run with
                    {
                        HasRadio =
                            value.OrNull is not null
                            && (value.Text() == Standard ? true : throw value.Bad($"{Standard} or none")),
                    }
            ),
            new(
                "links",
                "FILE",
                "source,target,delivery: the share of frames or messages that arrive in each direction.",
                (run, value) => run with { LinksFile = value.OrNull?.File() }
            ),
        ];

    public static Setting<Radio>[] Constants =>
        [
            new(
                nameof(Radio.Access),
                "Nodes take turns (default), or contend for the air as in the standard, and collide.",
                "scheduled|csma",
                key: "radio-access"
            ),
            new(nameof(Radio.PayloadBytes), "The bytes of a message in one frame. Default 116.", key: "radio-payload"),
            new(nameof(Radio.HeaderBytes), "What each frame adds to them. Default 17.", key: "radio-header"),
            new(nameof(Radio.AcknowledgementBytes), "The bytes of an acknowledgement. Default 11.", key: "radio-ack"),
            new(nameof(Radio.Tries), "How often a frame for one neighbour is tried. Default 4.", key: "radio-tries"),
            new(
                nameof(Radio.SendingMilliamperes),
                "The milliamperes while sending. Default 17.4.",
                key: "radio-send-ma"
            ),
            new(
                nameof(Radio.ReceivingMilliamperes),
                "The milliamperes while receiving. Default 18.8.",
                key: "radio-receive-ma"
            ),
            new(
                nameof(Radio.Listening),
                "The share of its idle time for which a receiver is on. Default 0.",
                "P",
                key: "radio-listen"
            ),
            new(nameof(Radio.Volts), "The supply's voltage. Default 3.", key: "radio-volts"),
        ];
}
