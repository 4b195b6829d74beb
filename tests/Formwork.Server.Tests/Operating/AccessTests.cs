using System.Net;

namespace Formwork.Server.Tests;

public sealed class AccessTests : ServerTest
{
    [Theory]
    [InlineData("Host: localhost:1234", 200)]
    [InlineData("Host: [::1]:1234", 200)]
    [InlineData("Host: Allowed.test", 200)]
    [InlineData("Host: rebound.test", 403)]
    [InlineData("Host: localhost.rebound.test", 403)]
    [InlineData("Origin: http://site.test", 403)]
    [InlineData("Origin: http://localhost:1", 403)]
    [InlineData("Origin: null", 403)]
    public async Task HostAndOrigin_AreCheckedOnLoopback(string header, int status)
    {
        Options = Options with { AllowedHosts = ["allowed.test"] };
        Reply reply = await (await StartAsync()).PostAsync(Generate, Hello, header);

        Assert.Equal(status, reply.Status);
        Assert.Null(reply.Header("Access-Control-Allow-Origin"));
    }

    [Fact]
    public async Task AllowedOrigin_GetsCorsHeadersWithoutAKeyInThePreflight()
    {
        Options = Options with { AllowedOrigins = ["http://App.test:3000/"], ApiKeys = ["secret"] };
        Caller caller = await StartAsync();
        Reply preflight = await caller
            .As(null)
            .SendAsync(
                "OPTIONS",
                Generate,
                null,
                "Origin: http://app.test:3000",
                "Access-Control-Request-Method: POST",
                "Access-Control-Request-Headers: x-goog-api-key"
            );
        Reply refusal = await caller.PostAsync(Generate, "{}", "Origin: http://app.test:3000");

        Assert.Equal((204, "x-goog-api-key"), (preflight.Status, preflight.Header("Access-Control-Allow-Headers")));
        Assert.Equal((400, "http://app.test:3000"), (refusal.Status, refusal.Header("Access-Control-Allow-Origin")));
        Assert.Contains("Formwork-Warning", refusal.Header("Access-Control-Expose-Headers"));
        Assert.Contains(
            "--allow-origin",
            (await caller.PostAsync(Generate, Hello, "Origin: http://other.test")).Error(403, "PERMISSION_DENIED")
        );
        (await caller.PostAsync(Generate, Hello, $"Origin: {caller.Url}")).Ok();
    }

    [Fact]
    public async Task Key_IsNeededEverywhereButTheHealthCheck()
    {
        Options = Options with { ApiKeys = ["first", "second"] };
        Caller nobody = (await StartAsync()).As(null);
        Reply wrong = await nobody.As("firs").PostAsync(Generate, Hello);

        (await nobody.GetAsync("/healthz")).Ok();
        (await nobody.As("second").PostAsync(Generate, Hello)).Ok();
        (await nobody.PostAsync(Generate + "?key=first", Hello)).Ok();
        (await nobody.PostAsync(Generate, Hello, "Authorization: bearer first")).Ok();
        Assert.Contains("API key not valid", wrong.Error(400));
        Assert.Equal("API_KEY_INVALID", wrong["error.details.0.reason"]);
        foreach (string path in (string[])["/v1/models", "/v1beta/files", "/v1/interactions/a", "/metrics", "/nowhere"])
        {
            Assert.Contains("needs an API key", (await nobody.GetAsync(path)).Error(403, "PERMISSION_DENIED"));
        }

        Assert.Equal(403, (await nobody.TryStartUploadAsync(1)).Status);
    }

    [Fact]
    public async Task AnotherKey_CannotReachFilesOrInteractions()
    {
        Options = Options with { ApiKeys = ["first", "second"] };
        Caller owner = await StartAsync(Endless().Open());
        Caller other = owner.As("second");
        string file = await owner.UploadAsync("Private.");
        string upload = await owner.StartUploadAsync(1);
        string done = (
            await owner.PostAsync(InteractionsPath, Interacting("generation_config: {max_output_tokens: 1}"))
        )["id"]!;
        string running = (await owner.PostAsync(InteractionsPath, Interacting("background: true")))["id"]!;
        List<Reply> tries =
        [
            await other.GetAsync($"/v1beta/{file}"),
            await other.GetAsync($"/v1beta/{file}:download?alt=media"),
            await other.DeleteAsync($"/v1beta/{file}"),
            await other.PostAsync(Generate, Asking($"{{fileData: {{fileUri: '{file}'}}}}")),
            await other.SendChunkAsync(upload, "upload, finalize", 0, "a"),
        ];
        foreach (string id in (string[])[done, running])
        {
            tries.Add(await other.GetAsync($"{InteractionsPath}/{id}"));
            tries.Add(await other.PostAsync($"{InteractionsPath}/{id}/cancel"));
            tries.Add(await other.DeleteAsync($"{InteractionsPath}/{id}"));
            tries.Add(await other.PostAsync(InteractionsPath, Interacting($"previous_interaction_id: '{id}'")));
        }

        Assert.All(tries, reply => reply.Error(404, "NOT_FOUND"));
        Assert.Equal(0, (await other.GetAsync("/v1beta/files")).Count("files"));
        (await other.UploadAsync("Mine."u8.ToArray(), body: $"{{file: {{name: '{file}'}}}}")).Ok();
        Assert.Equal("Private.", (await owner.GetAsync($"/v1beta/{file}:download?alt=media")).Body);
        Assert.Equal("in_progress", (await owner.GetAsync($"{InteractionsPath}/{running}"))["status"]);
    }

    [Fact]
    public void AddressBeyondLoopback_NeedsAKeyOrTheFlag()
    {
        ServerOptions open = Options with { Address = IPAddress.Any };

        Assert.Contains($"{ServerSettings.AllowAnonymous}", Assert.Throws<ServerException>(open.Check).Message);
        Assert.Null(Record.Exception((open with { AllowAnonymous = true }).Check));
        Assert.Null(Record.Exception((open with { ApiKeys = ["secret"] }).Check));
    }

    [Fact]
    public async Task LogsAndMetrics_HaveNoKeyPromptOrAnswer()
    {
        Options = Options with { ApiKeys = ["secret-key"] };
        Caller caller = await StartWritingAsync("secret-answer");
        string upload = await caller.StartUploadAsync(1);
        await caller.SendChunkAsync(upload, "upload, finalize", 0, "a");
        await caller.As(null).PostAsync(Generate + "?key=secret-key", Asking("{text: 'secret-prompt'}"));
        await caller.As(null).PostAsync(Generate + "?key=secret-wrong", Hello);
        await caller.PostAsync(Generate, "{secret-prompt");
        string metrics = (await caller.GetAsync("/metrics")).Ok().Body;
        await StopAsync();

        Assert.Contains(Log, line =>
            line.Contains($"POST {Generate} 200", StringComparison.Ordinal)
            && line.Contains("scripted", StringComparison.Ordinal)
        );
        Assert.All(Log.Append(metrics), text => Assert.DoesNotMatch($"secret|{upload.Split('=')[1]}", text));
        Assert.Matches("formwork_generations_total\\{.*model=\"scripted\",outcome=\"completed\"\\} [1-9]", metrics);
        Assert.Contains("http_server_request_duration_seconds_count", metrics);
    }
}
