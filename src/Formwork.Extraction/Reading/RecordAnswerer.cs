using System.Text;
using Formwork.Constraints;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Jobs;
using Formwork.Extraction.Topics;

namespace Formwork.Extraction.Reading;

/// <summary>
/// Chooses how a document is read for a job, and gives its answer. Any number of threads may call it at once.
/// </summary>
internal sealed class RecordAnswerer(Job job)
{
    private readonly Lazy<Grammar> _grammar = new(() => Interview.GrammarOf(job.Format));

    public Outline? Outline { get; } = job.FindOutline();

    /// <summary>The answer of one model.</summary>
    /// <param name="interview">The model, at a document.</param>
    /// <param name="parts">That document, as the model's context holds it.</param>
    /// <param name="earlier">Another model's answer, of which only some topics are to be replaced.</param>
    public async Task<Value> AnswerAsync(
        Interview interview,
        IReadOnlyList<Part> parts,
        (Value Answer, Topic[] Doubtful)? earlier = null
    )
    {
        if (Outline is not null)
        {
            var sheet = new Sheet(Outline);
            IReadOnlyList<Topic> topics = earlier?.Doubtful ?? Outline.Topics;
            bool isSmall =
                interview.Asker.Model.Methods.HasFlag(Methods.SmallQuestions)
                && !job.ReadsAll
                && Outline.Topics is [{ Path.Length: > 0 } or { Items: not null }, ..]
                && parts.All(part => part.Media.Count == 0);
            await (
                isSmall
                    ? new SmallReader(interview, sheet).ReadAsync(topics)
                    : new GroupReader(interview, sheet).ReadAsync(topics, parts)
            ).ConfigureAwait(false);
            if (earlier is var (kept, _))
            {
                sheet.Fill(Outline.Topics.Except(topics), kept);
            }

            // The outline divides only what may be divided, but it is the grammar that vouches for every row.
            Value answer = sheet.Assemble();
            if (_grammar.Value.Accepts(Encoding.UTF8.GetBytes(answer.ToJson())))
            {
                return answer;
            }
        }

        return await interview.AskAsync(job.Format, interview.Whole, parts).ConfigureAwait(false);
    }
}
