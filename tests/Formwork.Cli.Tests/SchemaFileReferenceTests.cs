using System.Text.Json;

namespace Formwork.Cli.Tests;

/// <summary>A <c>$ref</c> may name another file, by its path from the file that has the reference.</summary>
public sealed class SchemaFileReferenceTests : Sandbox
{
    [Theory]
    [InlineData("", "parts/address.yaml")]
    [InlineData("\"$schema\": \"http://json-schema.org/draft-04/schema#\",", "./parts/address.yaml#")]
    [InlineData("\"$schema\": \"http://json-schema.org/draft-07/schema#\",", "parts/address.yaml")]
    [InlineData("\"$id\": \"https://example.com/s/person.json\",", "https://example.com/s/parts/address.yaml")]
    public async Task FilesInOtherFolders_AreFollowedThroughEachOther(string head, string reference)
    {
        string schema = Write(
            "s/person.json",
            $$"""
            { {{head}} "type": "object", "required": ["home"], "properties": {"home": {"$ref": "{{reference}}"} },
              "definitions": {"floor": {"enum": [3]} } }
            """
        );
        Write(
            "s/parts/address.yaml",
            """
            type: object
            required: [land, floor, zip, kind]
            properties:
              land: {$ref: '../../common%20codes/address.json#/definitions/land'}
              floor: {$ref: '../person.json#/definitions/floor'}
              zip: {$ref: '#/definitions/zip'}
              kind: {$ref: kind.json}
            definitions: {zip: {enum: ['0150']}}
            """
        );
        Write("s/parts/kind.json", """{"$ref": "#/definitions/a", "definitions": {"a": {"enum": ["flat"]}}}""");
        Write("common codes/address.json", """{"definitions": {"land": {"enum": ["NO"]}}}""");

        string answer = (await RunAsync("generate", "Go.", "--schema", schema, "--model", "sample")).Result();

        Assert.Equal(
            """{"home":{"land":"NO","floor":3,"zip":"0150","kind":"flat"}}""",
            JsonSerializer.Serialize(JsonElement.Parse(answer))
        );
    }

    [Theory]
    [InlineData("b.json", "error: b.json:2: at /pattern: ")]
    [InlineData("b.json#/none", "error: a.json:1: at /items/$ref: ")]
    [InlineData("c.json", "error: a.json:1: at /items/$ref: 'c.json' names the file ")]
    [InlineData("https://example.com/b.json", "error: a.json:1: at /items/$ref: 'https://example.com/b.json' is in")]
    public async Task Fault_NamesTheFileAndLineThatHaveIt(string reference, string expected)
    {
        Write("b.json", "{\"type\": \"string\",\n\"pattern\": \"(a)\\\\1\"}");
        string schema = Write("a.json", $$"""{"items": {"$ref": "{{reference}}"} }""");

        Assert.StartsWith(expected, (await RunAsync("check", schema)).Error(1));
    }
}
