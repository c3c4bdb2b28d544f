using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Sdpa;

/// <summary>Finds the rows of an SDPA file that are no coordinates, as bounds on one variable or as constants, and numbers the rest.</summary>
internal sealed class SdpaBounds
{
    private const int Several = -1;

    // The diagonal of row p says coefficient[p] · x ≥ constant[p] when one variable owns it.
    private readonly int[] owner;
    private readonly double[] coefficient;
    private readonly double[] constant;
    private readonly bool[] isTied;
    private readonly int[] coordinate;

    public SdpaBounds(SdpaFile file, LineReader lines)
    {
        int rows = file.Dimension;
        Limits.RequireMemory(26L * rows + 12L * file.Variables, $"A dimension of {rows}");
        (owner, coefficient, constant, isTied, coordinate) = (new int[rows], new double[rows], new double[rows], new bool[rows], new int[rows]);
        bool[] isTouched = new bool[rows];
        foreach ((int matrix, int row, int column, double value, _) in file.Entries)
        {
            if (value == 0)
            {
                continue;
            }

            if (row != column)
            {
                isTied[row] = isTied[column] = true;
            }
            else if (matrix == 0)
            {
                constant[row] = value;
            }
            else
            {
                (owner[row], coefficient[row]) = (owner[row] == 0 ? matrix : Several, value);
            }

            (isTouched[row], isTouched[column]) = (isTouched[row] || matrix > 0, isTouched[column] || matrix > 0);
        }

        Upper = new double[file.Variables];
        Upper.AsSpan().Fill(double.PositiveInfinity);
        int bounds = MarkBounds(file);
        if (bounds > 0)
        {
            lines.Note(file.SizesLine, $"{bounds} of the {rows} rows were read as bounds on a variable, not as coordinates.");
        }

        Schur = new SchurComplement(file, row => !isTouched[row] && constant[row] < 0, lines);
        for (int p = 0; p < rows; p++)
        {
            coordinate[p] = coordinate[p] < 0 || Schur.Removes(p) ? -1 : Dimension++;
        }

        NoteAddedSigns(file, lines);
    }

    public int Dimension { get; }

    public double[] Upper { get; }

    public SchurComplement Schur { get; }

    /// <summary>The problem's coordinate for a row of the file, or -1 if it has none.</summary>
    public int Coordinate(int row) => coordinate[row];

    private bool IsBox(int p) => !isTied[p] && owner[p] > 0 && coefficient[p] < 0 && constant[p] <= 0;

    private bool IsSign(int p) => !isTied[p] && owner[p] > 0 && coefficient[p] > 0 && constant[p] == 0;

    private bool IsBound(int p) => IsBox(p) || IsSign(p);

    /// <summary>
    /// A row that says xᵢ ≥ 0 is a bound, except where it is data by accident: if a last block of bounds says so too, as in an export,
    /// or if it is the variable's only entry and lies among coordinates, like a vertex with no edge. Then the others keep their places.
    /// </summary>
    private int MarkBounds(SdpaFile file)
    {
        bool[] isStated = new bool[file.Variables + 1];
        for (int block = file.Blocks - 1; block >= 0 && file.Blocks > 1; block--)
        {
            IEnumerable<int> rows = Enumerable.Range(file.BlockStart(block), file.BlockStart(block + 1) - file.BlockStart(block));
            foreach (int p in rows.All(IsBound) ? rows : [])
            {
                bool isLast = block == file.Blocks - 1;
                coordinate[p] = isLast || !isStated[owner[p]] ? -1 : 0;
                isStated[owner[p]] |= isLast && IsSign(p);
            }
        }

        int count = 0;
        for (int p = 0; p < coordinate.Length; p++)
        {
            if (IsBox(p))
            {
                Upper[owner[p] - 1] = Math.Min(Upper[owner[p] - 1], Math.Abs(constant[p] / coefficient[p]));
            }

            bool isSign = IsSign(p) && !isStated[owner[p]] && (file.IsDiagonal(file.BlockOf(p)) || file.Matrix(owner[p]).Length > 1);
            coordinate[p] = isSign || IsBox(p) ? -1 : coordinate[p];
            count -= coordinate[p];
        }

        return count;
    }

    /// <summary>The diagonal of a semidefinite matrix is not negative, so a row that one variable owns gives its sign, tied or not.</summary>
    private void NoteAddedSigns(SdpaFile file, LineReader lines)
    {
        bool[] hasSign = new bool[file.Variables];
        for (int p = 0; p < owner.Length; p++)
        {
            if (owner[p] > 0 && coefficient[p] > 0 && constant[p] >= 0)
            {
                hasSign[owner[p] - 1] = true;
            }
        }

        if (Array.IndexOf(hasSign, false) is int first and >= 0)
        {
            lines.Note(
                file.CostsLine,
                $"x >= 0 was added: no row states or implies it for {hasSign.AsSpan().Count(false)} of the {file.Variables} variables, the first "
                + $"being that of matrix {first + 1}. With free variables, the file's own optimum may be lower.");
        }
    }
}
