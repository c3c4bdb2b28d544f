namespace OnlineSdp;

/// <summary>State that a step changes. After every step, also one that threw, it is either committed or rolled back.</summary>
internal interface ITransactional
{
    void Commit();

    void Rollback();
}

/// <summary>
/// Commits or rolls back its parts, in the order in which they were added. A class that keeps its state in one needs no code for either.
/// </summary>
internal sealed class Transaction(params ITransactional[] first) : ITransactional
{
    private ITransactional[] parts = first;

    public T Add<T>(T part)
        where T : ITransactional
    {
        parts = [.. parts, part];
        return part;
    }

    public JournalArray Array(int length) => Add(new JournalArray(length));

    public JournalValue<T> Value<T>(T value = default)
        where T : struct => Add(new JournalValue<T>(value));

    public void Commit()
    {
        foreach (ITransactional part in parts)
        {
            part.Commit();
        }
    }

    public void Rollback()
    {
        foreach (ITransactional part in parts)
        {
            part.Rollback();
        }
    }
}

/// <summary>A few numbers that a rollback restores.</summary>
internal sealed class JournalValue<T>(T first) : ITransactional
    where T : struct
{
    private (T Staged, T Kept) value = (first, first);

    public ref T Value => ref value.Staged;

    public void Commit() => value.Kept = value.Staged;

    public void Rollback() => value.Staged = value.Kept;
}
