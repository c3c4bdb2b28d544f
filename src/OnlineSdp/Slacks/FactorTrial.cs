namespace OnlineSdp.Slacks;

/// <summary>Tries purchases by adding them to a copy of the slack, and factoring that. It takes no memory until it is used.</summary>
internal sealed class FactorTrial(Workspace workspace) : IDisposable
{
    private (SumKind Kind, SumMatrix Slack, SumMatrix Trial)? sums;
    private MatrixSet matrices = null!;
    private Growable<int> variables;
    private Growable<double> weights, allScores;
    private Growable<double> direction;
    private bool isFormed;

    /// <summary>The v of the last try.</summary>
    public ReadOnlySpan<double> Direction => direction.Span;

    /// <summary>Begins on another arrival.</summary>
    public void Forget() => isFormed = false;

    public void Choose(ArrivalFeed feed, MatrixSet all, ReadOnlySpan<int> chosen)
    {
        SumKind kind = feed.Slack.Demand.Kind;
        if (sums?.Kind != kind)
        {
            Dispose();
            sums = (kind, kind.Create(), kind.Create());
        }

        if (!isFormed)
        {
            feed.WriteTo(sums.Value.Slack);
        }

        (matrices, isFormed) = (all, true);
        variables.Reserve(all.Count);
        chosen.CopyTo(variables.Take(chosen.Length));
        weights.Take(all.Count);
    }

    public double Try(VectorView arrival, ReadOnlySpan<double> amounts, Span<double> scores)
    {
        (_, SumMatrix slack, SumMatrix trial) = sums!.Value;
        weights.Span.Clear();
        for (int p = 0; p < amounts.Length; p++)
        {
            weights[variables[p]] += amounts[p];
        }

        trial.Clear(matrices.Dimension);
        trial.Add(slack, 1);
        trial.Add(matrices, weights.Span);
        if (!trial.TryFactor())
        {
            return double.NaN;
        }

        Span<double> v = direction.Take(matrices.Dimension);
        v.Clear();
        arrival.AddTo(1, v);
        trial.Solve(v);
        if (8 * variables.Count < matrices.Count)
        {
            matrices.Scores(v, variables.Span, scores, workspace);
            return arrival.Dot(v);
        }

        matrices.Scores(v, allScores.Take(matrices.Count), workspace);
        for (int p = 0; p < scores.Length; p++)
        {
            scores[p] = allScores[variables[p]];
        }
        return arrival.Dot(v);
    }

    public void Dispose()
    {
        sums?.Slack.Dispose();
        sums?.Trial.Dispose();
    }
}
