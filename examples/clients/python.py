"""Five kinds of structured answer, with Google's Python SDK.

Start `formwork serve`, then: pip install google-genai && python python.py
"""

import enum
import os
from typing import Literal

from google import genai
from pydantic import BaseModel, Field

client = genai.Client(
    api_key=os.environ.get("GEMINI_API_KEY", "unused"),
    http_options={"base_url": os.environ.get("GOOGLE_GEMINI_BASE_URL", "http://127.0.0.1:8080")},
)


def ask(prompt: str, **config: object) -> None:
    config = {"response_mime_type": "application/json", "temperature": 0, "max_output_tokens": 200, **config}
    print(client.models.generate_content(model="gemini-2.5-flash", contents=prompt, config=config).text)


class Recipe(BaseModel):
    name: str
    ingredients: list[str] = Field(max_length=5)


class Family(enum.Enum):
    PERCUSSION = "percussion"
    STRING = "string"
    WOODWIND = "woodwind"
    BRASS = "brass"


class Dessert(BaseModel):
    dessert: str
    difficulty: Literal["easy", "medium", "hard"]


class Forecast(BaseModel):
    city: str
    degrees: int | None
    humidity: int | None


class Outline(BaseModel):
    title: str
    sections: list["Outline"] = Field(max_length=2)


ask("Give two recipes for soup.", response_schema=list[Recipe])
ask("Which kind of instrument is a violin?", response_mime_type="text/x.enum", response_schema=Family)
ask("Name two desserts, and say how hard each is to make.", response_schema=list[Dessert])
ask("Oslo will have snow tomorrow, and 2 degrees.", response_schema=Forecast)

# The SDK drops a recursive reference from response_schema, so this one goes as JSON Schema.
ask("Outline a short talk on bees.", response_json_schema=Outline.model_json_schema())
