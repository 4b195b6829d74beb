using Formwork;
using Formwork.Server;
using Formwork.Server.Hosting;
using Formwork.Server.Models;
using Microsoft.Extensions.DependencyInjection;

namespace Microsoft.AspNetCore.Builder;

/// <summary>Serves a model from an app's own routes.</summary>
public static class FormworkEndpointRouteBuilderExtensions
{
    /// <summary>
    /// Maps the routes of Google's, OpenAI's and Anthropic's APIs to the model that <c>AddFormwork</c> added, which it
    /// opens. The app's other routes, its middleware and its limits are left as they are.
    /// </summary>
    /// <param name="endpoints">The app, or a group of it that has a prefix.</param>
    /// <param name="configure">Sets whom the routes answer.</param>
    /// <returns>The routes, to add authorisation, rate limits or CORS to.</returns>
    /// <exception cref="InvalidOperationException">
    /// There is no model, an option is wrong, or the data folder cannot be used.
    /// </exception>
    /// <exception cref="FormworkException">The model cannot be opened.</exception>
    public static IEndpointConventionBuilder MapGeminiApi(
        this IEndpointRouteBuilder endpoints,
        Action<GeminiApiOptions>? configure = null
    )
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        var options = new GeminiApiOptions();
        configure?.Invoke(options);
        FormworkModel model = endpoints.ServiceProvider.GetService<FormworkModel>()
            ?? throw new InvalidOperationException(
                "There is no model to serve. Call builder.Services.AddFormwork(model) first."
            );
        return EmbeddedApi.Map(endpoints, new ServedModels(model.Generator) { Embedder = model.Embedder }, options);
    }
}
