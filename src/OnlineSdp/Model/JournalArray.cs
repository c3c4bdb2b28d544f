namespace OnlineSdp;

/// <summary>An array that remembers what a step changed, so that undoing the step costs no more than the step did.</summary>
internal sealed class JournalArray : ITransactional
{
    private Growable<double> values;
    private Growable<bool> touched;
    private Growable<int> changed;
    private Growable<double> before;
    private int keptLength;

    public JournalArray(int length)
    {
        values.Extend(length).Clear();
        touched.Extend(length).Clear();
        (changed, before, keptLength) = (new(length), new(length), length);
    }

    public int Length => values.Count;

    public ReadOnlySpan<double> Span => values.Span;

    /// <summary>The indices written since the last commit or rollback, each once.</summary>
    public ReadOnlySpan<int> Changed => changed.Span;

    /// <summary>What each of <see cref="Changed"/> held then.</summary>
    public ReadOnlySpan<double> Before => before.Span;

    public double this[int index]
    {
        get => values[index];
        set
        {
            Touch(index);
            values[index] = value;
        }
    }

    /// <summary>What the changes add to the product with some weights.</summary>
    public double Gain(ReadOnlySpan<double> weights)
    {
        double gain = 0;
        for (int k = 0; k < changed.Count; k++)
        {
            gain += weights[changed[k]] * (values[changed[k]] - before[k]);
        }

        return gain;
    }

    /// <summary>Lists an index as changed.</summary>
    public void Touch(int index)
    {
        if (!touched[index])
        {
            touched[index] = true;
            changed.Add(index);
            before.Add(values[index]);
        }
    }

    /// <summary>Writes <see cref="Changed"/> in ascending order. When they are many, a pass over all indices is quicker than a sort.</summary>
    public void CopyChangedInOrder(Span<int> ordered)
    {
        if (changed.Count < Length / 32)
        {
            changed.Span.CopyTo(ordered);
            ordered.Sort();
            return;
        }

        for (int index = 0, at = 0; at < ordered.Length; index++)
        {
            ordered[at] = index;
            at += touched[index] ? 1 : 0;
        }
    }

    /// <summary>Pads with zeros.</summary>
    public void Lengthen(int length)
    {
        values.Extend(length - values.Count).Clear();
        touched.Extend(length - touched.Count).Clear();
    }

    /// <summary>Replaces everything, outside any step.</summary>
    public void Restore(ReadOnlySpan<double> source)
    {
        Lengthen(source.Length);
        source.CopyTo(values.Span);
        keptLength = Length;
    }

    public void Commit()
    {
        foreach (int index in changed.Span)
        {
            touched[index] = false;
        }

        changed.Truncate(0);
        before.Truncate(0);
        keptLength = Length;
    }

    public void Rollback()
    {
        for (int k = 0; k < changed.Count; k++)
        {
            values[changed[k]] = before[k];
        }

        values.Truncate(keptLength);
        Commit();
        touched.Truncate(keptLength);
    }
}
