using System.Text;
using nietras.SeparatedValues;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

/// <summary>Delimited text as Excel, pandas, R and NumPy write it, read a row at a time.</summary>
internal sealed class CsvTable : Table
{
    private const int BatchChars = 1 << 14;

    private static readonly string[] TotalLabels = ["total", "totals", "grand total", "sum"];

    private readonly LineReader lines;
    private readonly CsvRecords records;
    private readonly CsvColumns columns;
    private readonly CellNumbers numbers;
    private readonly char separator;
    private readonly long firstLine;
    private readonly bool isDemands;
    private readonly StringBuilder text = new();
    private readonly Queue<long> batchLines = new();
    private readonly HashSet<int> booleanColumns = [];
    private SepReader? batch;

    public CsvTable(LineReader lines, ReadOptions options, CandidateTable? candidates)
    {
        (this.lines, records, isDemands) = (lines, new CsvRecords(lines), candidates is not null);
        var sample = new CsvSample(lines, options, lines.IsPipe ? candidates?.LeastWidth : null);
        var header = new CsvHeader(sample.Rows, options.Header, sample.Separator, lines);
        (separator, firstLine, columns) = (sample.Separator, header.FirstLine, new CsvColumns(header, options.Ignore, candidates, lines));
        ColumnRole[] roles = columns.Roles;
        sample.Values = (firstLine, column => column < roles.Length && roles[column] is ColumnRole.Coordinate or ColumnRole.Cost or ColumnRole.Upper);
        numbers = new CellNumbers(options.DecimalMark, sample, lines);
        (HeadLine, Width) = (columns.Line, roles.Count(role => role == ColumnRole.Coordinate));

        // Column numbers say no more than positions do.
        Names = header.Names is SampleRow names && (names.CountsUp(0, 0) || CsvHeader.IsIndexedDefault(names)) ? null : columns.CoordinateNames;
        (HasTentativeNames, Ignored) = (header.Names is { Record.IsComment: true, HasReservedName: false }, [.. columns.Ignored]);
        OwnedColumn = isDemands || Names is null ? -1 : Array.FindIndex(Names, IsOwned);
        if (isDemands && Array.FindIndex(roles, role => role is ColumnRole.Cost or ColumnRole.Upper) is int unused and >= 0)
        {
            lines.Note(HeadLine, $"Demands have no cost or bound, so {columns.Describe(unused)} is not used.");
        }
    }

    public override bool Next(VectorBuffer row)
    {
        while (batchLines.Count > 0 || ReadBatch())
        {
            Line = batchLines.Dequeue();
            batch!.MoveNext();
            SepReader.Row cells = batch.Current;
            int extent = cells.ColCount;
            while (extent > 0 && CsvRecords.Content(cells[extent - 1].Span).IsEmpty)
            {
                extent--;
            }

            if (extent > 0)
            {
                ReadRow(cells, extent, row);
                return true;
            }
        }

        return false;
    }

    private bool ReadBatch()
    {
        batch?.Dispose();
        batch = null;
        text.Clear();
        int most = isDemands && lines.IsPipe ? 1 : BatchChars;
        while (text.Length < most && records.Next())
        {
            if (records.Line < firstLine)
            {
                continue;
            }

            if (records.IsComment)
            {
                lines.Note(records.Line, $"Skipped the comment {Quote.Of(records.Text)}.");
                continue;
            }

            CsvRecords.Append(text, records.Text, separator);
            batchLines.Enqueue(records.Line);
        }

        batch = text.Length > 0 ? CsvRecords.Split(text.ToString(), separator) : null;
        return batch is not null;
    }

    private void ReadRow(SepReader.Row cells, int extent, VectorBuffer row)
    {
        ColumnRole[] roles = columns.Roles;
        if (extent > roles.Length || cells.ColCount < roles.Length)
        {
            int count = extent > roles.Length ? extent : cells.ColCount;
            throw lines.Refuse(
                Line,
                $"The row has {count} {(count == 1 ? "cell" : "cells")}, but line {HeadLine} has {roles.Length}. "
                + "Give every row one cell for each column; if the cells are split wrongly, give --separator and --decimal.");
        }

        row.Clear(sparse: false);
        for (int column = 0; column < roles.Length; column++)
        {
            ReadOnlySpan<char> cell = CsvRecords.Content(cells[column].Span);
            switch (roles[column])
            {
                case ColumnRole.Coordinate when row.Value.Count == OwnedColumn:
                    row.Value.Add(cell.IsEmpty ? double.NaN : CellKinds.Boolean(cell) ?? Number(cell, column));
                    break;
                case ColumnRole.Coordinate:
                    row.Value.Add(Coordinate(cell, column));
                    break;
                case ColumnRole.Cost when !isDemands:
                    Cost = Number(cell, column);
                    break;
                case ColumnRole.Upper when !isDemands:
                    Upper = IsNoBound(cell) ? double.PositiveInfinity : Number(cell, column);
                    break;
                case ColumnRole.Name or ColumnRole.Label:
                    ReadLabel(cells[column].Span, column);
                    break;
                case ColumnRole.Remark when CellNumbers.IsNumber(cell):
                    throw Refuse(column, $"the number {Quote.Of(cell)} stands under words. Correct the rows above, or leave it out with --ignore.");
                case ColumnRole.Remark or ColumnRole.Ignored:
                    RequirePairedQuotes(cells[column].Span, column);
                    break;
                case ColumnRole.Blank when !cell.IsEmpty:
                    throw Refuse(column, $"{Quote.Of(cell)} stands in a column with no name. Name the column in a header, or remove it.");
            }
        }
    }

    private static bool IsNoBound(ReadOnlySpan<char> cell) => cell.IsEmpty
        || cell.Equals("inf", StringComparison.OrdinalIgnoreCase) || cell.Equals("infinity", StringComparison.OrdinalIgnoreCase);

    /// <summary>Two stray marks would make one cell of everything between them, whole rows included.</summary>
    private void RequirePairedQuotes(ReadOnlySpan<char> raw, int column)
    {
        if (!CsvRecords.IsQuoted(raw) && raw.Contains('"') && raw.ContainsAny('\n', CsvRecords.Written(separator)))
        {
            throw Refuse(column, $"{Quote.Of(raw)} has a stray quotation mark. Put the cell in quotes, and double the mark inside it.");
        }
    }

    private void ReadLabel(ReadOnlySpan<char> raw, int column)
    {
        RequirePairedQuotes(raw, column);
        ReadOnlySpan<char> label = CsvRecords.Content(raw);
        foreach (string total in TotalLabels)
        {
            if (label.Equals(total, StringComparison.OrdinalIgnoreCase))
            {
                throw Refuse(column, $"a row called {Quote.Of(label)} may be the sum of the others. Remove it, or rename it if it is data.");
            }
        }

        if (column == columns.NameColumn && !isDemands)
        {
            Name = label.IsEmpty ? null : CsvRecords.Unquote(raw);
        }
    }

    private double Coordinate(ReadOnlySpan<char> cell, int column)
    {
        if (CellKinds.Boolean(cell) is not double value)
        {
            return numbers.Parse(cell, Line, out value) is not string fault ? value
                : throw Refuse(column, Names is null ? fault : $"{fault} If the column is not data, leave it out with --ignore.");
        }

        if (booleanColumns.Add(column))
        {
            lines.Note(Line, $"Read {columns.Describe(column)} as a coordinate, with {Quote.Of(cell)} as {Quote.Of(value)}.");
        }

        return value;
    }

    private double Number(ReadOnlySpan<char> cell, int column) =>
        numbers.Parse(cell, Line, out double value) is string fault ? throw Refuse(column, fault) : value;

    private InputFormatException Refuse(int column, string fault) => lines.Refuse(Line, $"In {columns.Describe(column)}, {fault}");
}
