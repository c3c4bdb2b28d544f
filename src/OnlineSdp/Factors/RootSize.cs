namespace OnlineSdp.Factors;

/// <summary>Chooses how many of the last columns of a factor to keep as a dense inverse, by what an update at a random entry would cost.</summary>
internal static class RootSize
{
    /// <summary>Below this size a root saves nothing.</summary>
    private const int Least = 48;

    // Nanoseconds for a column on a path and for each of its entries, for an entry of the root that is read, and for one that is updated.
    private const double PathColumn = 60, PathEntry = 1.2, RootRead = 0.25, RootUpdate = 0.012;

    /// <param name="degrees">The order, with the columns' lengths.</param>
    /// <param name="parents">The elimination tree.</param>
    /// <param name="neighbourStarts">The matrix's graph. An update meets a coordinate in proportion to its degree.</param>
    public static int Choose(MinimumDegree degrees, int[] parents, int[] neighbourStarts)
    {
        int m = parents.Length, longest = 0;
        double[] shares = new double[m];
        for (int place = 0; place < m; place++)
        {
            int coordinate = degrees.Order[place];
            shares[place] += (neighbourStarts[coordinate + 1] - neighbourStarts[coordinate]) / (neighbourStarts[m] + 1.0);
            longest = Math.Max(longest, degrees.Counts[place]);
            if (parents[place] >= 0)
            {
                shares[parents[place]] += shares[place];
            }
        }

        // The cost of the paths, and the entries that they carry into the root, as it takes one column after another from the end.
        double[] carriedInto = new double[m];
        double paths = 0, carried = 0;
        for (int place = 0; place < m; place++)
        {
            paths += shares[place] * (PathColumn + (PathEntry * degrees.Counts[place]));
            if (parents[place] >= 0)
            {
                carriedInto[parents[place]] += shares[place] * degrees.Counts[place];
            }
        }

        (int best, double least) = (0, paths);
        for (int size = 1, place = m - 1; size <= Math.Min(m, 4 * longest) && shares[place] > 0; size++, place--)
        {
            paths -= shares[place] * (PathColumn + (PathEntry * degrees.Counts[place]));
            carried += carriedInto[place] - (parents[place] >= 0 ? shares[place] * degrees.Counts[place] : 0);
            double cost = 1000 + paths + (RootRead * (carried + 4) * size) + (RootUpdate * size * size);
            (best, least) = size >= Least && cost < least ? (size, cost) : (best, least);
        }

        return best;
    }
}
