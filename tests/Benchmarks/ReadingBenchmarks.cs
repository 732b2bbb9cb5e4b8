using System.Text;
using BenchmarkDotNet.Attributes;
using Microgrids.Domain.Time;
using Microgrids.Host.Importers;
using Microgrids.Host.Importers.TimeSeries;

namespace Microgrids.Benchmarks;

/// <summary>Reads quarter-hours in local time and with decimal commas, and lays them on a run's steps.</summary>
[MemoryDiagnoser]
public class ReadingBenchmarks
{
    private Timeline timeline = null!;
    private SourceFile file = null!;

    [Params(1, 10)]
    public int Years { get; set; }

    [GlobalSetup]
    public void Write()
    {
        timeline = new Timeline(new Period("2015-01-01", 365 * Years, "Europe/Berlin"), 15);
        var text = new StringBuilder("Datum;Last [MW];Wind [MW]\n");
        for (var step = 0; step < timeline.Steps; step++)
        {
            var local = timeline.StartOf(step).InZone(timeline.Zone).ToDateTimeUnspecified();
            text.Append(null, $"{local:dd.MM.yyyy HH:mm};{40 + (step % 30)}.{step % 1000:000},25;{step % 900},5\n");
        }
        file = new SourceFile("load.csv", Encoding.UTF8.GetBytes(text.ToString()));
    }

    [Benchmark]
    public double[] Series() =>
        new Resampler(new SeriesReader([]).Read([file], "Last", new SeriesFormat(timeline.Zone)), timeline).Means(GapFilling.None, []);
}
