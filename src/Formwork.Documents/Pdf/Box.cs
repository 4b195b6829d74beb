using System.Numerics;

namespace Formwork.Documents.Pdf;

/// <summary>An upright rectangle on a PDF's page, where the origin is at the bottom left.</summary>
internal readonly record struct Box(float Left, float Bottom, float Right, float Top)
{
    /// <summary>Joined with any box, it gives that box.</summary>
    public static Box Nothing { get; } = new(float.MaxValue, float.MaxValue, float.MinValue, float.MinValue);

    public float Width => Right - Left;

    public float Height => Top - Bottom;

    public float Area => Math.Max(Width, 0) * Math.Max(Height, 0);

    public Vector2 Middle => new((Left + Right) / 2, (Bottom + Top) / 2);

    public static Box Around(Vector2 one, Vector2 other) =>
        new(Math.Min(one.X, other.X), Math.Min(one.Y, other.Y), Math.Max(one.X, other.X), Math.Max(one.Y, other.Y));

    /// <summary>What turns a page back, so that text at some degrees runs from left to right.</summary>
    public static Matrix3x2 TurningBack(int degrees) => Matrix3x2.CreateRotation(float.DegreesToRadians(-degrees));

    public bool Has(Vector2 point) => point.X >= Left && point.X <= Right && point.Y >= Bottom && point.Y <= Top;

    public bool Touches(Box other) =>
        Left <= other.Right && other.Left <= Right && Bottom <= other.Top && other.Bottom <= Top;

    public Box Within(Box other) =>
        new(
            Math.Max(Left, other.Left),
            Math.Max(Bottom, other.Bottom),
            Math.Min(Right, other.Right),
            Math.Min(Top, other.Top)
        );

    public Box With(Box other) =>
        new(
            Math.Min(Left, other.Left),
            Math.Min(Bottom, other.Bottom),
            Math.Max(Right, other.Right),
            Math.Max(Top, other.Top)
        );

    public Box Transform(Matrix3x2 matrix) =>
        matrix.IsIdentity
            ? this
            : Around(Vector2.Transform(new(Left, Bottom), matrix), Vector2.Transform(new(Right, Top), matrix))
                .With(Around(Vector2.Transform(new(Left, Top), matrix), Vector2.Transform(new(Right, Bottom), matrix)));
}
