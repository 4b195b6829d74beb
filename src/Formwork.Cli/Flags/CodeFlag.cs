using System.CommandLine;
using Formwork.Code;

namespace Formwork.Cli.Flags;

/// <summary>The switch that lets a model run Python.</summary>
internal sealed class CodeFlag
{
    private readonly Option<bool> option;

    private CodeFlag(Command command, string name, string description) =>
        command.Add(option = Flag.Switch(name, $"{description} Needs 'formwork install sandbox'."));

    public static CodeFlag ToRun(Command command) =>
        new(command, "--run-code", "Let the model run Python in a sandbox before it answers.");

    public static CodeFlag ToAllow(Command command) =>
        new(command, "--allow-code", "Let requests have the model run Python in a sandbox.");

    /// <exception cref="CommandException">It is given, and there is no sandbox.</exception>
    public bool Read(ParseResult line) =>
        line.GetValue(option)
        && (Sandbox.Missing is { } missing ? throw new CommandException($"{option.Name}: {missing}") : true);
}
