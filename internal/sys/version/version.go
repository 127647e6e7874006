// Package version holds the release number.
package version

// Number is the release. FyneApp.toml has it too, and a test keeps them equal.
const Number = "1.2.0"
