using System.CommandLine;
using Formwork.Cli.Completion;
using Formwork.Cli.Terminal;
using Formwork.Cli.Verbs;
using Formwork.Constraints;
using Formwork.Extraction;
using Formwork.ModelStore;
using Formwork.Server;
using Formwork.Text;

namespace Formwork.Cli;

internal static class Program
{
    public static RootCommand CreateCommands() =>
        new("Makes a language model's answer fit a schema, every time.")
        {
            new GenerateVerb(),
            new ExtractVerb(),
            new ReadVerb(),
            new MergeVerb(),
            new ServeVerb(),
            new CheckVerb(),
            new IndexVerb(),
            new PullVerb(),
            new ModelsVerb(),
            new InstallVerb(),
            new DoctorVerb(),
            new CompletionVerb(),
        };

    private static async Task<int> Main(string[] args)
    {
        RootCommand root = CreateCommands();

        try
        {
            if (args is [Suggestions.Directive, .. var words])
            {
                return (int)Suggestions.Print(root, words);
            }

            // A prompt may start with @ or a dash, and must not be read as a response file or a bundle of flags.
            ParseResult line = root.Parse(
                args is [] ? ["--help"] : args,
                new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
            );
            UsageErrors.ThrowIfAny(line);
            return line is { Action: null, CommandResult.Command: Verb verb }
                ? (int)await Interruption.RunAsync(cancellation => verb.RunAsync(line, cancellation), verb.GracePeriod)
                : line.Invoke();
        }
        catch (CommandException error)
        {
            Diagnostics.Error(error.Message);
            return (int)error.Code;
        }
        catch (Exception error)
            when (error
                    is ExtractionException
                        or ModelStoreException
                        or ModelException
                        or BusyException
                        or RequestException
                        or SchemaException
                        or SearchException
                        or ServerException
                        or TextException
            )
        {
            Diagnostics.Error(error.Message);
            return (int)ExitCode.Failure;
        }
        catch (Exception error)
        {
            Diagnostics.Error(
                Environment.GetEnvironmentVariable("FORMWORK_DEBUG") == "1"
                    ? error.ToString()
                    : $"Unexpected {error.GetType().Name}: "
                        + $"{error.Message} Please report it, with the details that FORMWORK_DEBUG=1 prints."
            );
            return (int)ExitCode.Failure;
        }
    }
}
