namespace NetworkFilterActors;

/// <summary>Values that are made when they are first asked for.</summary>
internal static class Caches
{
    public static TValue GetOrAdd<TKey, TValue>(this Dictionary<TKey, TValue> cache, TKey key, Func<TValue> make)
        where TKey : notnull => cache.TryGetValue(key, out TValue? known) ? known : cache[key] = make();

    public static async Task<TValue> GetOrAddAsync<TKey, TValue>(
        this Dictionary<TKey, TValue> cache,
        TKey key,
        Func<Task<TValue>> make
    )
        where TKey : notnull => cache.TryGetValue(key, out TValue? known) ? known : cache[key] = await make();
}
