import js from "@eslint/js";

// The type check knows the browser's names, and reports unknown ones.
export default [js.configs.recommended, { rules: { "no-undef": "off", eqeqeq: "error", "prefer-const": "error" } }];
