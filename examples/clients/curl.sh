#!/usr/bin/env bash
# Five kinds of structured answer, with curl. Start `formwork serve` first.
set -euo pipefail

ask() {
  curl --silent --show-error --fail-with-body --data-binary @- \
    --header "x-goog-api-key: ${GEMINI_API_KEY:-unused}" --header 'Content-Type: application/json' \
    "${GOOGLE_GEMINI_BASE_URL:-http://127.0.0.1:8080}/v1beta/models/gemini-2.5-flash:generateContent"
  echo
}

# A list of recipes.
ask <<'JSON'
{
  "contents": {"parts": {"text": "Give two recipes for soup."}},
  "generationConfig": {
    "temperature": 0,
    "responseMimeType": "application/json",
    "responseSchema": {
      "type": "ARRAY", "minItems": 1, "maxItems": 2,
      "items": {
        "type": "OBJECT",
        "properties": {"name": {"type": "STRING"}, "ingredients": {"type": "ARRAY", "items": {"type": "STRING"}, "maxItems": 5}},
        "required": ["name", "ingredients"],
        "propertyOrdering": ["name", "ingredients"]
      }
    }
  }
}
JSON

# An enum, without quotes.
ask <<'JSON'
{
  "contents": {"parts": {"text": "Which kind of instrument is a violin?"}},
  "generationConfig": {
    "temperature": 0,
    "responseMimeType": "text/x.enum",
    "responseSchema": {"type": "STRING", "enum": ["percussion", "string", "woodwind", "brass"]}
  }
}
JSON

# An enum inside objects.
ask <<'JSON'
{
  "contents": {"parts": {"text": "Name two desserts, and say how hard each is to make."}},
  "generationConfig": {
    "temperature": 0,
    "responseMimeType": "application/json",
    "responseSchema": {
      "type": "ARRAY", "minItems": 1, "maxItems": 2,
      "items": {
        "type": "OBJECT",
        "properties": {"dessert": {"type": "STRING"}, "difficulty": {"type": "STRING", "enum": ["easy", "medium", "hard"]}},
        "required": ["dessert", "difficulty"]
      }
    }
  }
}
JSON

# A forecast, with null for what the text does not say.
ask <<'JSON'
{
  "contents": {"parts": {"text": "Oslo will have snow tomorrow, and 2 degrees."}},
  "generationConfig": {
    "temperature": 0,
    "responseMimeType": "application/json",
    "responseSchema": {
      "type": "OBJECT",
      "properties": {"city": {"type": "STRING"}, "degrees": {"type": "INTEGER", "nullable": true}, "humidity": {"type": "INTEGER", "nullable": true}},
      "required": ["city", "degrees", "humidity"]
    }
  }
}
JSON

# A recursive schema. At the token limit the answer is closed, and is still valid.
ask <<'JSON'
{
  "contents": {"parts": {"text": "Outline a short talk on bees."}},
  "generationConfig": {
    "temperature": 0,
    "maxOutputTokens": 200,
    "responseMimeType": "application/json",
    "responseJsonSchema": {
      "type": "object",
      "properties": {"title": {"type": "string"}, "sections": {"type": "array", "items": {"$ref": "#"}, "maxItems": 2}},
      "required": ["title", "sections"]
    }
  }
}
JSON
