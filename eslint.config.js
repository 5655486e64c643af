import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["web/static/vendor/", "dist/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, L: "readonly" } },
    rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" },
  },
];
