// Writes the pairs that Unicode's form NFC joins, by asking Node. A line is a mark, then each letter with its joined form:
//   node eng/unicode-compositions.mjs > src/Formwork.Documents/Writing/Compositions.txt

const marks = new Map();
for (let code = 0xc0; code < 0xac00; code++) {
  const joined = String.fromCharCode(code);
  const parts = joined.normalize('NFD');
  const letter = parts.slice(0, -1).normalize('NFC');
  if (letter.length === 1 && parts.normalize('NFC') === joined) {
    marks.set(parts.at(-1), (marks.get(parts.at(-1)) ?? '') + letter + joined);
  }
}

for (const [mark, pairs] of marks) {
  console.log(mark + pairs);
}
