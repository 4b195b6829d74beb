# Gemini's responseSchema dialect, in YAML.
type: OBJECT
properties:
  city:
    type: STRING
  weather:
    type: STRING
    enum: [sun, rain, snow]
  degrees:
    type: INTEGER
    minimum: -60
    maximum: 60
    nullable: true
required: [city, weather, degrees]
propertyOrdering: [city, degrees, weather]
