// Ajv, set up to follow the specifications where its defaults do not.
"use strict";
const Draft4 = require("ajv-draft-04");
const Draft7 = require("ajv");
const Draft2019 = require("ajv/dist/2019");
const Draft2020 = require("ajv/dist/2020");
const { fullFormats } = require("ajv-formats/dist/formats");

const standardFormats = [
  "date", "time", "date-time", "uri-reference", "uri-template", "hostname",
  "ipv4", "ipv6", "uuid", "json-pointer", "relative-json-pointer",
];

const formats = {
  ...Object.fromEntries(standardFormats.map((name) => [name, fullFormats[name]])),
  // Generation writes ISO 8601's durations, whose last unit may have a fraction, and Pydantic's minus.
  duration: (text) => fullFormats.duration.test(text.replace(/^-/, "").replace(/[.,]\d+(?=\D$)/, "")),
  // RFC 3986 allows an empty path, as in "a:" and "a:?b".
  uri: (text) => fullFormats.uri(text.replace(/^([^:]*:)(?=$|[?#])/, "$1/")),
  // RFC 5321 allows a quoted local part, a domain of one label and an address in brackets.
  email: (text) =>
    fullFormats.email.test(text.replace(/^"([ !#-[\]-~]|\\[ -~])*"@/, "a@").replace(/@\[[!-Z^-~]+\]$/, "@a") + ".a"),
};

// Real schemas hold patterns, such as "\_", that only the syntax without the u flag allows.
function regExp(pattern, flags) {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}

function decimal(number) {
  const [mantissa, exponent] = number.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}

// Ajv divides doubles, by which 0.3 is no multiple of 0.1.
function isMultiple(divisor, value) {
  const parts = [decimal(value), decimal(divisor)];
  const lowest = Math.min(parts[0].exponent, parts[1].exponent);
  const [top, bottom] = parts.map((part) => part.digits * 10n ** BigInt(part.exponent - lowest));
  return top % bottom === 0n;
}

function draftOf(uri) {
  if (/draft-04/.test(uri)) return Draft4;
  if (/draft-0[67]/.test(uri)) return Draft7;
  return /2019-09/.test(uri) ? Draft2019 : Draft2020;
}

exports.compile = (schema) => {
  const Draft = draftOf(schema.$schema);
  const ajv = new Draft({
    strict: false,
    logger: false,
    meta: false,
    validateSchema: false,
    ownProperties: true,
    inlineRefs: false,
    ignoreKeywordsWithRef: Draft === Draft4 || Draft === Draft7,
    code: { regExp, optimize: false },
    formats,
  });
  if (Draft !== Draft4) ajv.removeKeyword("id");
  ajv.removeKeyword("multipleOf");
  ajv.addKeyword({ keyword: "multipleOf", type: "number", validate: isMultiple, errors: false });
  return ajv.compile(schema);
};
