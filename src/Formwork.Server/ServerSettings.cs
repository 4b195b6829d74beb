namespace Formwork.Server;

/// <summary>What an operator can set, for errors to name.</summary>
internal static class ServerSettings
{
    public static Setting Host { get; } = new("host");

    public static Setting Port { get; } = new("port");

    public static Setting ApiKey { get; } = new("api key");

    public static Setting AllowAnonymous { get; } = new("allow anonymous");

    public static Setting AllowHost { get; } = new("allow host");

    public static Setting AllowOrigin { get; } = new("allow origin");

    public static Setting AllowCode { get; } = new("allow code");

    public static Setting Alias { get; } = new("alias");

    public static Setting DataDir { get; } = new("data dir");

    public static Setting MaxRequestMb { get; } = new("max request mb");

    public static Setting MaxStorageMb { get; } = new("max storage mb");
}
