namespace Cutpoint.Core.Sampling;

/// <summary>Sums that are taken of a sample's cases, one by one and in their order.</summary>
internal interface IMeter<TSelf>
    where TSelf : IMeter<TSelf>
{
    /// <summary>An empty one.</summary>
    static abstract TSelf For(Sample sample);

    void Add(in SampledCase each);
}

/// <summary>
/// The meters of a sample. Each is filled only once, and all that are planned by then share its pass over the cases.
/// </summary>
internal sealed class Meters(Sample sample)
{
    /// <summary>The first thread to ask for a pass makes it, and the others wait for it.</summary>
    private readonly Dictionary<Type, Lazy<Dictionary<Type, Planned>>> passes = [];
    private Dictionary<Type, Planned> planned = [];

    private delegate void Listener(in SampledCase each);

    /// <summary>Says that this meter will be asked for.</summary>
    public void Plan<T>()
        where T : IMeter<T>
    {
        lock (passes)
        {
            if (passes.ContainsKey(typeof(T)) || planned.ContainsKey(typeof(T)))
                return;

            var meter = T.For(sample);
            planned[typeof(T)] = new Planned(meter, meter.Add);
        }
    }

    public T Filled<T>()
        where T : IMeter<T> => (T)PassOf<T>().Value[typeof(T)].Meter;

    private Lazy<Dictionary<Type, Planned>> PassOf<T>()
        where T : IMeter<T>
    {
        lock (passes)
        {
            if (passes.TryGetValue(typeof(T), out var begun))
                return begun;

            Plan<T>();
            var together = planned;
            planned = [];
            var pass = new Lazy<Dictionary<Type, Planned>>(() => Fill(together));
            foreach (var type in together.Keys)
                passes[type] = pass;
            return pass;
        }
    }

    private Dictionary<Type, Planned> Fill(Dictionary<Type, Planned> meters)
    {
        Listener[] listeners = [.. meters.Values.Select(meter => meter.Add)];
        foreach (ref readonly var each in sample.Cases)
        {
            foreach (var add in listeners)
                add(each);
        }

        return meters;
    }

    private sealed record Planned(object Meter, Listener Add);
}
