import js from "@eslint/js";
import globals from "globals";
import { readFileSync } from "node:fs";
import { URL } from "node:url";

// Scripts that predate the checks. Take one off that list when you rewrite it.
const { exclude } = JSON.parse(readFileSync(new URL("tsconfig.json", import.meta.url), "utf8"));

export default [
  { ignores: exclude.map((path) => path.replace("../../", "")) },
  js.configs.recommended,
  {
    files: ["assets/**/*.js", "components/**/*.js"],
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, React: "readonly", Plotly: "readonly" },
    },
  },
];
