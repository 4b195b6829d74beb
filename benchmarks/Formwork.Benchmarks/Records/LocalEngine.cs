using System.Diagnostics;
using Formwork.Decoding;
using Formwork.Llama;
using Formwork.Scheduling;
using LLama.Native;

namespace Formwork.Benchmarks.Records;

/// <summary>Formwork in this process, with a clock on its calls into llama.cpp.</summary>
internal sealed class LocalEngine : IRecordEngine
{
    private readonly IGenerator _generator;

    public LocalEngine(string modelPath, ModelOptions options)
    {
        SafeLlamaModelHandle weights = LlamaModel.LoadWeights(modelPath, options, CancellationToken.None);
        Model = new TimedModel(new LlamaTokenModel(weights, options));
        _generator = Pipeline.Around(new LocalGenerator("timed", Model, new LlamaTokenizer(weights, options), options));
    }

    public TimedModel Model { get; }

    public bool CorrectsBias { get; init; } = true;

    public bool Explains { get; init; }

    public async Task<RecordAnswer> AnswerAsync(LabelledTask task, string text)
    {
        var request = new GenerationRequest
        {
            SystemInstruction = task.Instruction,
            Messages = [new Message(Role.User, text)],
            Format = new JsonFormat(task.Schema),
            Sampling = new SamplingOptions { Temperature = 0, CorrectsBias = CorrectsBias },
            MaxOutputTokens = RecordsBenchmark.TokenLimit,
            Explains = Explains,
        };
        Candidate answer = (await GenerationResponse.CollectAsync(_generator.GenerateAsync(request))).Candidates[0];
        return new RecordAnswer(answer.Text, answer.Tokens, answer.Fields) { Overruled = answer.End.Overruled };
    }

    public ValueTask DisposeAsync() => _generator.DisposeAsync();

    internal sealed class TimedModel(ITokenModel model) : ITokenModel
    {
        /// <summary>Runs only while llama.cpp evaluates a batch or rearranges its cache.</summary>
        public Stopwatch Clock { get; } = new();

        public long TokensRead { get; private set; }

        public int ContextSize => model.ContextSize;

        public int BatchSize => model.BatchSize;

        public int RowLimit => model.RowLimit;

        public Methods Methods => model.Methods;

        public int SpareLanes => model.SpareLanes;

        public void Evaluate(ReadOnlySpan<BatchToken> batch, Func<bool> isAbandoned)
        {
            TokensRead += batch.Length;
            Clock.Start();
            model.Evaluate(batch, isAbandoned);
            Clock.Stop();
        }

        public ReadOnlySpan<float> GetLogits(int index) => model.GetLogits(index);

        public void Clear(int sequence) => Time(() => model.Clear(sequence));

        public void Copy(int source, int target, int length) => Time(() => model.Copy(source, target, length));

        public void Truncate(int sequence, int length) => Time(() => model.Truncate(sequence, length));

        public bool CanResume(int sequence, int length) => model.CanResume(sequence, length);

        public void Dispose() => model.Dispose();

        private void Time(Action call)
        {
            Clock.Start();
            call();
            Clock.Stop();
        }
    }
}
