// Knows an example of an answer from a schema, and makes the schema that it suggests.
import { parse } from './json.js';
import { quote } from './printer.js';

const typeName = /^(object|array|string|number|integer|boolean|null)$/i;
const holdsSchemas = /^(properties|patternProperties|additionalProperties|propertyNames|items|contains|not|if|definitions)$/;
const restricts = /^(\$\w+|enum|const|required|pattern|prefixItems|(any|one|all|multiple)Of|(min|max)(imum|Length|Items|Properties))$/;

function isKeyword({ key, kind, value, children }) {
  return key.value === 'type' ? (children ?? [{ value }]).some((name) => typeName.test(name.value))
    : holdsSchemas.test(key.value) ? kind === 'object'
    : restricts.test(key.value);
}

/** As a schema, an object with no keyword that says what a value is would allow every answer. */
export const isExample = (root) => root.children?.length > 0 && (root.kind === 'array' || !root.children.some(isKeyword));

/** The schema of all the values that stand at one place. A field may be null, so that no fact has to be made up. */
function describe(nodes, isField) {
  const first = nodes.find((node) => node.kind !== 'literal' || node.value !== 'null');
  const children = nodes.filter((node) => node.kind === first?.kind).flatMap((node) => node.children ?? []);
  if (first?.kind === 'array') {
    return `{"type": "array", "items": ${describe(children, false)}}`;
  }
  if (first?.kind === 'object') {
    const members = [...Map.groupBy(children, (child) => quote(child.key.value))];
    const properties = members.map(([name, values]) => `${name}: ${describe(values, true)}`);
    return `{"type": "object", "properties": {${properties}}, "required": [${members.map(([name]) => name)}]}`;
  }

  // A price of 4 does not show that prices are whole, so no number is taken for an integer.
  const type = first?.kind !== 'literal' ? 'string' : /^(true|false)$/.test(first.value) ? 'boolean' : 'number';
  return `{"type": ${isField ? `["${type}", "null"]` : `"${type}"`}}`;
}

export const schemaOf = (example) => parse(describe([example], false)).root;
