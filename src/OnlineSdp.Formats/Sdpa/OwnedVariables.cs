namespace OnlineSdp.Formats.Sdpa;

/// <summary>SDPA has no constant in its objective, so what is owned becomes variables of its own. The file then has the same optimum.</summary>
internal static class OwnedVariables
{
    /// <summary>A variable for what is bought of each, and then a free one for each owned amount, with that as its bound.</summary>
    public static CoveringProblem Separate(CoveringProblem problem)
    {
        if (!problem.Owned.ContainsAnyExcept(0))
        {
            return problem;
        }

        var builder = new CoveringProblemBuilder(problem.Dimension, problem.Tolerance);
        for (int i = 0; i < problem.Variables; i++)
        {
            builder.Add(problem.Matrix(i), problem.Costs[i], problem.UpperBounds[i] - problem.Owned[i]);
        }

        foreach (int i in Enumerable.Range(0, problem.Variables).Where(i => problem.Owned[i] > 0))
        {
            builder.Add(problem.Matrix(i), cost: 0, upper: problem.Owned[i]);
        }

        return builder.Build();
    }
}
