// Five kinds of structured answer, with Google's .NET SDK. Start `formwork serve`, then: dotnet run
using System.Text.Json;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using Google.GenAI;
using Google.GenAI.Types;
using Environment = System.Environment;

using var client = new Client(
    apiKey: Environment.GetEnvironmentVariable("GEMINI_API_KEY") ?? "unused",
    httpOptions: new HttpOptions
    {
        BaseUrl = Environment.GetEnvironmentVariable("GOOGLE_GEMINI_BASE_URL") ?? "http://127.0.0.1:8080",
    }
);
var json = new JsonSerializerOptions(JsonSerializerOptions.Default)
{
    PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
    Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
};

await ShowAsync<Recipe[]>("Give two recipes for soup.");
Console.WriteLine(await AskAsync<Family>("Which kind of instrument is a violin?", "text/x.enum"));
await ShowAsync<Rating[]>("Name two desserts, and say how hard each is to make.");
await ShowAsync<Forecast>("Oslo will have snow tomorrow, and 2 degrees.");
await ShowAsync<Outline>("Outline a short talk on bees.");

async Task ShowAsync<T>(string prompt) =>
    Console.WriteLine(
        JsonSerializer.Serialize(
            JsonSerializer.Deserialize<T>(await AskAsync<T>(prompt, "application/json"), json),
            json
        )
    );

async Task<string> AskAsync<T>(string prompt, string mimeType)
{
    GenerateContentResponse response = await client.Models.GenerateContentAsync(
        "gemini-2.5-flash",
        prompt,
        new GenerateContentConfig
        {
            ResponseMimeType = mimeType,
            ResponseJsonSchema = json.GetJsonSchemaAsNode(
                typeof(T),
                new JsonSchemaExporterOptions { TreatNullObliviousAsNonNullable = true }
            ),
            Temperature = 0,
            MaxOutputTokens = 200,
        }
    );
    return response.Candidates![0].Content!.Parts![0].Text!;
}

internal enum Family
{
    Percussion,
    String,
    Woodwind,
    Brass,
}

internal enum Difficulty
{
    Easy,
    Medium,
    Hard,
}

internal sealed record Recipe(string Name, string[] Ingredients);

internal sealed record Rating(string Dessert, Difficulty Difficulty);

internal sealed record Forecast(string City, decimal? Degrees, decimal? Humidity);

internal sealed record Outline(string Title, Outline[] Sections);
