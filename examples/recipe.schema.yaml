# Gemini's responseSchema dialect, in YAML.
type: OBJECT
properties:
  name:
    type: STRING
  minutes:
    type: INTEGER
    minimum: 1
    maximum: 240
  course:
    type: STRING
    enum: [starter, main, dessert]
  ingredients:
    type: ARRAY
    items:
      type: STRING
    minItems: 2
    maxItems: 6
required: [name, minutes, course, ingredients]
propertyOrdering: [name, course, ingredients, minutes]
