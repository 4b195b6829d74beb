// Writes the table behind \p{…} in patterns, by asking Node's own RegExp about every code point:
//   node eng/unicode-properties.mjs > src/Formwork.Constraints/Strings/UnicodeProperties.txt

const general = `L Letter,LC Cased_Letter,Lu Uppercase_Letter,Ll Lowercase_Letter,Lt Titlecase_Letter,Lm Modifier_Letter,
Lo Other_Letter,M Mark Combining_Mark,Mn Nonspacing_Mark,Mc Spacing_Mark,Me Enclosing_Mark,N Number,Nd Decimal_Number digit,
Nl Letter_Number,No Other_Number,P Punctuation punct,Pc Connector_Punctuation,Pd Dash_Punctuation,Ps Open_Punctuation,
Pe Close_Punctuation,Pi Initial_Punctuation,Pf Final_Punctuation,Po Other_Punctuation,S Symbol,Sm Math_Symbol,
Sc Currency_Symbol,Sk Modifier_Symbol,So Other_Symbol,Z Separator,Zs Space_Separator,Zl Line_Separator,
Zp Paragraph_Separator,C Other,Cc Control cntrl,Cf Format,Cs Surrogate,Co Private_Use,Cn Unassigned,
Any,ASCII,Assigned,Alphabetic Alpha,Lowercase Lower,Uppercase Upper,Cased,White_Space space,Hex_Digit Hex,
ASCII_Hex_Digit AHex,ID_Start IDS,ID_Continue IDC,XID_Start XIDS,XID_Continue XIDC,Ideographic Ideo,
Unified_Ideograph UIdeo,Math,Dash,Diacritic Dia,Quotation_Mark QMark,Emoji,Emoji_Presentation EPres,Emoji_Modifier EMod,
Emoji_Modifier_Base EBase,Emoji_Component EComp,Extended_Pictographic ExtPict,Regional_Indicator RI`;

const scripts = `Common Zyyy,Inherited Zinh,Arabic Arab,Armenian Armn,Bengali Beng,Bopomofo Bopo,Braille Brai,
Canadian_Aboriginal Cans,Cherokee Cher,Coptic Copt,Cyrillic Cyrl,Devanagari Deva,Ethiopic Ethi,Georgian Geor,Greek Grek,
Gujarati Gujr,Gurmukhi Guru,Han Hani,Hangul Hang,Hebrew Hebr,Hiragana Hira,Javanese Java,Kannada Knda,Katakana Kana,
Khmer Khmr,Lao Laoo,Latin Latn,Malayalam Mlym,Mongolian Mong,Myanmar Mymr,Nko Nkoo,Oriya Orya,Sinhala Sinh,Syriac Syrc,
Tamil Taml,Telugu Telu,Thaana Thaa,Thai,Tibetan Tibt,Tifinagh Tfng,Yi Yiii`;

const rows = (list) => list.split(',').map((names) => names.trim().split(' '));

function distances(property) {
  const pattern = new RegExp(`\\p{${property}}`, 'u');
  const result = [];
  let last = 0;
  for (let point = 0; point <= 0x110000; point++) {
    const member = point < 0x110000 && pattern.test(String.fromCodePoint(point));
    if (member !== (result.length % 2 === 1)) {
      result.push((point - last).toString(16));
      last = point;
    }
  }
  return result.join(' ');
}

console.log(`Unicode ${process.versions.unicode} character properties, written by eng/unicode-properties.mjs.`);
for (const names of rows(general)) {
  console.log(`${names.join(' ')}\t${distances(names[0])}`);
}
for (const names of rows(scripts)) {
  const [own, extended] = ['sc', 'scx'].map((kind) => distances(`${kind}=${names[0]}`));
  console.log(`${names.map((name) => `sc=${name}`).join(' ')}\t${own}`);
  if (extended !== own) {
    console.log(`${names.map((name) => `scx=${name}`).join(' ')}\t${extended}`);
  }
}
