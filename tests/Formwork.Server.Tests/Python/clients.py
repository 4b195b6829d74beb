"""Google's and OpenAI's Python SDKs with their default settings, against the server that OutsideProgramTests started."""

import io
import json
import os
import time
import unittest

import openai
from google import genai
from pydantic import BaseModel

KEY, URL = os.environ["GEMINI_API_KEY"], os.environ["GOOGLE_GEMINI_BASE_URL"]
assert URL.startswith("http://127.0.0.1:"), "These checks run only against a local server, through dotnet test."

MODEL, QUESTION, CITIES = "gemini-2.5-flash", "Which is colder?", ["Oslo", "Tromsø"]
google = genai.Client()
client = openai.OpenAI(api_key=KEY, base_url=f"{URL}/v1")


class City(BaseModel):
    city: str


class Verdict(BaseModel):
    colder: str


VERDICT = Verdict(colder="Tromsø")
TYPED = {"response_mime_type": "application/json", "response_schema": Verdict}
WEATHER = {"type": "function", "name": "weather", "parameters": City.model_json_schema()}


def until(get, has_ended):
    while not has_ended(found := get()):
        time.sleep(0.05)
    return found


class Google(unittest.TestCase):
    def test_chat_runs_a_function(self):
        asked = []

        def weather(city: str) -> str:
            """Gives the weather."""
            asked.append(city)
            return "2 degrees"

        chat = google.chats.create(model=MODEL, config={"tools": [weather], **TYPED})
        self.assertEqual((chat.send_message(QUESTION).parsed, asked), (VERDICT, CITIES))
        self.assertEqual(chat.send_message("Sure?").parsed, VERDICT)

    def test_interaction_has_outputs(self):
        request = {"model": MODEL, "tools": [WEATHER], "response_format": Verdict.model_json_schema()}
        first = google.interactions.create(input=QUESTION, **request)
        results = [{"type": "function_result", "call_id": call.id, "result": "2 degrees"} for call in first.outputs]
        events = google.interactions.create(input=results, previous_interaction_id=first.id, stream=True, **request)
        text = "".join(event.delta.text for event in events if event.event_type == "content.delta")
        self.assertEqual([call.arguments["city"] for call in first.outputs], CITIES)
        self.assertEqual(Verdict.model_validate_json(text), VERDICT)

    def test_batches(self):
        def ended(job):
            return until(lambda: google.batches.get(name=job.name), lambda found: found.done).dest

        inline = ended(google.batches.create(model=MODEL, src=[{"contents": QUESTION, "config": TYPED}]))
        line = json.dumps({"key": "a", "request": {"contents": [{"parts": [{"text": QUESTION}]}]}})
        file = google.files.upload(file=io.BytesIO(line.encode()), config={"mime_type": "jsonl"})
        answers = google.files.download(file=ended(google.batches.create(model=MODEL, src=file.name)).file_name)
        texts = {"inlined_requests": {"contents": ["One.", "Two."]}}
        vectors = ended(google.batches.create_embeddings(model="gemini-embedding-001", src=texts))
        self.assertEqual(Verdict.model_validate_json(inline.inlined_responses[0].response.text), VERDICT)
        self.assertEqual(json.loads(answers)["key"], "a")
        self.assertEqual([len(each.response.embedding.values) for each in vectors.inlined_embed_content_responses], [3072] * 2)

    def test_cache_and_embeddings(self):
        cache = google.caches.create(model=MODEL, config={"contents": "A long report.", "ttl": "60s"})
        answer = google.models.generate_content(model=MODEL, contents=QUESTION, config={"cached_content": cache.name, **TYPED})
        found = google.models.embed_content(model="gemini-embedding-001", contents=["a", "b"], config={"output_dimensionality": 8})
        self.assertEqual(answer.parsed, VERDICT)
        self.assertEqual([len(each.values) for each in found.embeddings], [8, 8])


class OpenAI(unittest.TestCase):
    def test_responses(self):
        request = {"model": "gpt-5", "tools": [openai.pydantic_function_tool(City, name="weather")], "text_format": Verdict}
        with client.responses.stream(input=QUESTION, **request) as stream:
            calls = stream.get_final_response().output
        results = [{"type": "function_call_output", "call_id": call.call_id, "output": "2 degrees"} for call in calls]
        last = client.responses.parse(input=[{"role": "user", "content": QUESTION}, *calls, *results], **request)
        self.assertEqual(([call.parsed_arguments.city for call in calls], last.output_parsed), (CITIES, VERDICT))
        self.assertEqual(len(client.responses.input_items.list(last.id).data), 5)

    def test_chat(self):
        request = {"model": "gpt-4o", "tools": [openai.pydantic_function_tool(City, name="weather")], "response_format": Verdict}
        messages = [{"role": "user", "content": QUESTION}]
        said = client.chat.completions.parse(messages=messages, **request).choices[0].message
        messages += [said.model_dump(), *({"role": "tool", "tool_call_id": call.id, "content": "2"} for call in said.tool_calls)]
        self.assertEqual(client.chat.completions.parse(messages=messages, **request).choices[0].message.parsed, VERDICT)

    def test_batch_of_embeddings(self):
        body = {"model": "text-embedding-3-small", "input": "The cat sleeps.", "dimensions": 4}
        line = json.dumps({"custom_id": "a", "method": "POST", "url": "/v1/embeddings", "body": body})
        file = client.files.create(file=("requests.jsonl", line.encode()), purpose="batch")
        batch = client.batches.create(input_file_id=file.id, endpoint="/v1/embeddings", completion_window="24h")
        batch = until(lambda: client.batches.retrieve(batch.id), lambda found: found.status == "completed")
        stored = json.loads(client.files.content(batch.output_file_id).text)["response"]["body"]["data"][0]["embedding"]
        for left, right in zip(stored, client.embeddings.create(**body).data[0].embedding, strict=True):
            self.assertAlmostEqual(left, right, places=6)


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    print(f"{result.testsRun} checks ran.")
    raise SystemExit(not result.wasSuccessful())
