namespace Cutpoint.Core.Watching;

/// <summary>A sum for each value of <see cref="Inputs.Rounded"/>, in an array, which is quicker than a hash table.</summary>
internal sealed class RoundedSums<T>
    where T : struct, IEquatable<T>
{
    private const int FineSteps = Inputs.FineBelow / Inputs.FineStep;
    private const int StepsBelowTop = FineSteps + ((Inputs.FineFrom - Inputs.FineBelow) / Inputs.Step);

    private readonly T[] sums = new T[StepOf(Millionths.One) + 1];

    public ref T this[int b] => ref sums[StepOf(b)];

    /// <summary>Those that are not empty, in rising order of b.</summary>
    public IEnumerable<(int B, T Sum)> Cells
    {
        get
        {
            for (var step = 0; step < sums.Length; step++)
            {
                if (!sums[step].Equals(default))
                    yield return (ValueOf(step), sums[step]);
            }
        }
    }

    private static int StepOf(int b) =>
        b switch
        {
            < Inputs.FineBelow => b / Inputs.FineStep,
            < Inputs.FineFrom => FineSteps + ((b - Inputs.FineBelow) / Inputs.Step),
            _ => StepsBelowTop + ((b - Inputs.FineFrom) / Inputs.FineStep),
        };

    private static int ValueOf(int step) =>
        step switch
        {
            < FineSteps => step * Inputs.FineStep,
            < StepsBelowTop => Inputs.FineBelow + ((step - FineSteps) * Inputs.Step),
            _ => Inputs.FineFrom + ((step - StepsBelowTop) * Inputs.FineStep),
        };
}
