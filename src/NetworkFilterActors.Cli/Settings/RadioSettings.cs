using NetworkFilterActors.Actors;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The radio's part of the section 'network'.</summary>
internal static class RadioSettings
{
    private const string Standard = "802.15.4";

    public static Setting<RunSettings>[] All =>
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
            .. Constants.Select(setting =>
                setting.Inside<RunSettings>(run => run.Radio, (run, radio) => run with { Radio = radio })
            ),
        ];

    private static Setting<Radio>[] Constants =>
        [
            new(
                "radio-access",
                "scheduled|csma",
                "Nodes take turns (default), or contend for the air as in the standard, and collide.",
                (radio, value) => radio with { Access = value.Choice<RadioAccess>() }
            ),
            new("radio-payload", "N", "The bytes of a message in one frame. Default 116.", (radio, value) =>
                radio with
                {
                    PayloadBytes = value.Whole(),
                }
            ),
            new("radio-header", "N", "What each frame adds to them. Default 17.", (radio, value) =>
                radio with
                {
                    HeaderBytes = value.Whole(),
                }
            ),
            new("radio-ack", "N", "The bytes of an acknowledgement. Default 11.", (radio, value) =>
                radio with
                {
                    AcknowledgementBytes = value.Whole(),
                }
            ),
            new("radio-tries", "N", "How often a frame for one neighbour is tried. Default 4.", (radio, value) =>
                radio with
                {
                    Tries = value.Whole(),
                }
            ),
            new("radio-send-ma", "V", "The milliamperes while sending. Default 17.4.", (radio, value) =>
                radio with
                {
                    SendingMilliamperes = value.Number(),
                }
            ),
            new("radio-receive-ma", "V", "The milliamperes while receiving. Default 18.8.", (radio, value) =>
                radio with
                {
                    ReceivingMilliamperes = value.Number(),
                }
            ),
            new(
                "radio-listen",
                "P",
                "The share of its idle time for which a receiver is on. Default 0.",
                (radio, value) => radio with { Listening = value.Number() }
            ),
            new("radio-volts", "V", "The supply's voltage. Default 3.", (radio, value) =>
                radio with
                {
                    Volts = value.Number(),
                }
            ),
        ];
}
