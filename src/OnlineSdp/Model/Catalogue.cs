namespace OnlineSdp;

/// <summary>
/// The caller's variables, and the columns that the engine sees. What is owned of a variable is a column of its own, right after it: free, and at its
/// bound from the start. So every policy, dual and proof treats it as the box that it is. Immutable.
/// </summary>
internal sealed class Catalogue : IShared
{
    /// <summary>The column of each variable, and the variable of each column. Both are empty when nothing is owned.</summary>
    private readonly int[] columns = [], variables = [];

    public Catalogue(CoveringProblem given)
    {
        (Given, Columns) = (given, given);
        if (!given.HasOwned)
        {
            return;
        }

        variables = [.. Enumerable.Range(0, given.Variables).SelectMany(i => Enumerable.Repeat(i, given.OwnedArray[i] > 0 ? 2 : 1))];
        columns = [.. Enumerable.Range(0, variables.Length).Where(column => column == 0 || variables[column - 1] != variables[column])];
        double[] costs = new double[variables.Length], owned = Array.ConvertAll(variables, i => given.OwnedArray[i]), upper = [.. owned];
        for (int i = 0; i < columns.Length; i++)
        {
            (costs[columns[i]], upper[columns[i]], owned[columns[i]]) = (given.Costs[i], given.UpperBounds[i] - given.Owned[i], 0);
        }

        Columns =
            new(Select(given.Matrices, variables), costs, upper, Array.ConvertAll(variables, given.Name), given.Tolerance, given.IsRounded, owned);
    }

    public CoveringProblem Given { get; }

    public CoveringProblem Columns { get; }

    public int VariableOf(int column) => Given.HasOwned ? variables[column] : column;

    /// <summary>The caller's problem, with the dimensions that the columns have grown by.</summary>
    public CoveringProblem Describe(CoveringProblem grown) => grown.Dimension == Given.Dimension
        ? Given
        : Given.WithMatrices(Given.HasOwned ? Select(grown.Matrices, columns) : grown.Matrices, grown.IsRounded);

    /// <summary>A variable's x, from the amounts of the columns.</summary>
    public double Amount(int variable, ReadOnlySpan<double> amounts) =>
        Given.HasOwned ? Math.Min(Given.UpperArray[variable], Given.OwnedArray[variable] + amounts[columns[variable]]) : amounts[variable];

    public double[] Join(double[] amounts) => Given.HasOwned ? [.. Enumerable.Range(0, columns.Length).Select(i => Amount(i, amounts))] : amounts;

    /// <summary>The amounts of the columns. A variable below what is owned has nothing bought.</summary>
    public double[] Split(ReadOnlySpan<double> x)
    {
        double[] amounts = Given.HasOwned ? new double[variables.Length] : [.. x];
        for (int i = 0; i < columns.Length; i++)
        {
            amounts[columns[i] + (Given.OwnedArray[i] > 0 ? 1 : 0)] = Math.Min(x[i], Given.OwnedArray[i]);
            amounts[columns[i]] = Math.Max(0, x[i] - Given.OwnedArray[i]);
        }

        return amounts;
    }

    /// <summary>A step in terms of the columns.</summary>
    public StepData Restate(StepData step) => Given.HasOwned && step.Growth is { } growth ? new(Growth: growth.Renumbered(variables)) : step;

    public DualCertificate Restate(DualCertificate dual) => new(dual.Matrix, Bought(dual.BoundMultipliers), dual.Value, [.. dual.Separate]);

    public PackingSolution Restate(PackingSolution packing) =>
        new(packing.Matrix, Bought(packing.BoundMultipliers), packing.Value, packing.Violation, Restate(packing.Feasible));

    private static MatrixSet Select(MatrixSet matrices, int[] chosen)
    {
        var builder = new MatrixSetBuilder(matrices.Dimension);
        Array.ForEach(chosen, i => builder.Add(matrices.Matrix(i)));
        return builder.Build();
    }

    private double[] Bought(ReadOnlyMemory<double> values) =>
        Given.HasOwned ? Array.ConvertAll(columns, column => values.Span[column]) : values.ToArray();
}
