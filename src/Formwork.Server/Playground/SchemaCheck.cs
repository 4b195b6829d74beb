using Formwork.Constraints;
using Formwork.Formats;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Playground;

/// <summary>
/// Compiles a schema as generateContent would, for the page's editor. It changes with the page, and is no API.
/// </summary>
internal sealed class SchemaCheck(Translator translator)
{
    public async Task AnswerAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        JsonFormat format = translation.Json(body["schema"]);
        body.RejectUnknown();
        await context.Response.SendAsync(new { problems = Problems(format) });
    }

    /// <summary>Gives the schema that a list of fields stands for, as text, or what is wrong with the list.</summary>
    public async Task ExpandAsync(HttpContext context)
    {
        (WireObject body, _) = await translator.BeginAsync(context);
        string fields = body["fields"].RequiredText();
        body.RejectUnknown();
        try
        {
            await context.Response.SendAsync(new { schema = FieldList.ToSchema(fields) });
        }
        catch (FormatException fault)
        {
            await context.Response.SendAsync(new { fault = fault.Message });
        }
    }

    private static object[] Problems(JsonFormat format)
    {
        static object Problem(string severity, string pointer, string message) =>
            new
            {
                severity,
                pointer,
                message,
            };

        try
        {
            return
            [
                .. CompiledFormat
                    .From(format, prefixesSpace: false)
                    .Warnings.Select(warning => Problem("warning", warning.Pointer, warning.Message)),
            ];
        }
        catch (SchemaException fault)
        {
            return [Problem("fault", fault.Pointer, fault.Reason)];
        }
        catch (RequestException fault)
        {
            return [Problem("fault", "", fault.Message)];
        }
    }
}
