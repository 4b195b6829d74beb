using System.Text;
using Formwork.Benchmarks.Faithfulness;
using Formwork.Benchmarks.Workloads;
using Formwork.Constraints;

namespace Formwork.Tests.Decoding;

/// <summary>A sample of what the <c>faithful</c> benchmark does with all of MaskBench.</summary>
public class FaithfulnessTests
{
    [Fact]
    public async Task ValidInstanceThatTheModelIsSureOf_ComesBackUnchangedOrForAStatedCause()
    {
        string folder = Prerequisites.Shared(MaskBenchData.Folder);
        byte[][] tokens = MaskBenchData.ReadTokens(folder);
        var model = new SureModel(new Vocabulary(tokens, [MaskBenchData.EndToken]), MaskBenchData.EndToken);
        await using IGenerator generator = model.Open();
        var random = new Random(15);
        List<(string Id, RoundTrip Trip)> trips = [];
        foreach (MaskBenchCase each in MaskBenchData.ReadCases(folder, _ => random.Next(80) == 0))
        {
            foreach (MaskBenchInstance instance in each.Instances.Where(instance => instance.Valid))
            {
                string json = Encoding.UTF8.GetString([.. instance.Tokens.SelectMany(token => tokens[token])]);
                trips.Add((each.Id, await RoundTrip.MakeAsync(model, generator, each.Schema, json)));
            }
        }

        Assert.DoesNotContain(trips, each => each.Trip.IsFault);
        Assert.InRange(trips.Count(each => each.Trip.Fate == Fate.Unchanged), 0.85 * trips.Count, trips.Count);
    }
}
