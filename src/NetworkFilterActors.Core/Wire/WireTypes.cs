using System.Collections;
using System.Runtime.Serialization;

namespace NetworkFilterActors.Wire;

/// <summary>
/// The types that may cross in one place of a message. A value goes as its type's position here and then its own form,
/// so a peer cannot name any other type.
/// </summary>
/// <param name="write">Writes a value's own form.</param>
internal sealed class WireTypes<TBase>(Action<WireWriter, TBase> write) : IEnumerable<Type>
    where TBase : class
{
    private readonly OrderedDictionary<Type, Func<WireReader, TBase>> _readers = [];

    public void Add<T>(Func<WireReader, T> read)
        where T : class, TBase => _readers.Add(typeof(T), read);

    public void Write(WireWriter wire, TBase value)
    {
        int position = _readers.IndexOf(value.GetType());
        if (position < 0)
        {
            throw new SerializationException($"{value.GetType()} is not part of the protocol.");
        }

        write(wire.Put((byte)position), value);
    }

    public TBase Read(WireReader wire) =>
        wire.Get<byte>() is var position && position < _readers.Count
            ? _readers.GetAt(position).Value(wire)
            : throw new SerializationException($"Type {position} is not part of the protocol.");

    public IEnumerator<Type> GetEnumerator() => _readers.Keys.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
