namespace NetworkFilterActors.Formats.Files;

/// <summary>Calls into a format's library, which signals a damaged file with exceptions of many types.</summary>
internal sealed record Library(string What, string Remedy)
{
    public T Call<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not InputException)
        {
            throw new InputException($"{What} cannot be read ({failure.Message.TrimEnd('.')}). {Remedy}", failure);
        }
    }

    /// <summary>The same for each step of a lazy sequence.</summary>
    public IEnumerable<T> Enumerate<T>(IEnumerable<T> items)
    {
        using IEnumerator<T> item = items.GetEnumerator();
        while (Call(item.MoveNext))
        {
            yield return item.Current;
        }
    }
}
