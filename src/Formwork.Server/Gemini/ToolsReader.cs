using Formwork.Constraints;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>Reads <c>tools</c> and <c>toolConfig</c>.</summary>
internal sealed class ToolsReader(Translation translation)
{
    public void Read(WireValue tools, WireObject toolConfig)
    {
        foreach (
            WireObject tool in translation.Source(RequestField.Functions, tools).Items().Select(tool => tool.Object())
        )
        {
            foreach (WireValue declaration in tool["functionDeclarations"].Items())
            {
                ReadDeclaration(declaration.Object());
            }

            new GroundingToolsReader(translation).Read(tool);
            if (tool["codeExecution"] is { IsPresent: true } code)
            {
                translation.Source(RequestField.Code, code).Object().RejectUnknown();
                translation.Tools.RunsCode = true;
            }

            tool.Refuse(
                "this tool",
                "enterpriseWebSearch",
                "exaAiSearch",
                "parallelAiSearch",
                "retrieval",
                "googleMaps",
                "fileSearch",
                "computerUse",
                "mcpServers"
            );
            tool.RejectUnknown();
        }

        WireObject calling = translation.Source(RequestField.Calling, toolConfig["functionCallingConfig"]).Object();
        // A request that says nothing leaves its cache's choice as it is.
        translation.Tools.Calling = !toolConfig["functionCallingConfig"].IsPresent
            ? translation.Tools.Calling
            : new CallingOptions
            {
                Mode = Toolbox.Mode(calling["mode"].Choice("AUTO", "ANY", "NONE", "VALIDATED", "MODE_UNSPECIFIED")),
                AllowedNames = calling["allowedFunctionNames"].Texts(),
            };
        translation.Warnings.NoEffect(calling, "streamFunctionCallArguments");
        translation.Warnings.NoEffect(toolConfig, "retrievalConfig", "includeServerSideToolInvocations");
        calling.RejectUnknown();
        toolConfig.RejectUnknown();
    }

    private static WireValue EitherOf(WireValue first, WireValue second) =>
        !second.IsPresent ? first
        : first.IsPresent ? throw first.Invalid($"Omit this, since {second.Path} is set too.")
        : second;

    private void ReadDeclaration(WireObject declaration)
    {
        translation.Warnings.NoEffect(declaration, "behavior");
        WireValue parameters = declaration["parameters"];
        translation.Tools.Declare(
            declaration,
            EitherOf(parameters, declaration["parametersJsonSchema"]),
            parameters.IsPresent ? SchemaDialect.Gemini : default,
            EitherOf(declaration["response"], declaration["responseJsonSchema"])
        );
    }
}
