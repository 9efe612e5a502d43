//! The bounds past which input is refused.

/// Bytes of input in one call, all files together.
pub const MAX_INPUT_BYTES: usize = 64 * 1024 * 1024;
/// Bytes of YAML in one file.
pub const MAX_YAML_BYTES: usize = 8 * 1024 * 1024;
/// Bytes that the aliases in one YAML file repeat.
pub const MAX_ALIAS_BYTES: usize = 8 * 1024 * 1024;
/// Columns in a CSV file.
pub const MAX_COLUMNS: usize = 1_000;
/// Plans in one catalog.
pub const MAX_PLANS: usize = 100_000;
/// Depth of nested JSON arrays and objects.
pub const MAX_NESTING: usize = 128;
/// JSON values in one call; this bounds memory for input such as `[0,0,0,…]`.
pub const MAX_VALUES: usize = 8_000_000;
/// Pages in one list.
pub const MAX_PAGES: usize = 1_000;
/// The horizon of a quote or comparison: 100 years.
pub const MAX_MONTHS: u32 = 1_200;
/// Units bought.
pub const MAX_QUANTITY: u32 = 1_000_000_000;
/// Significant digits in an amount.
pub const MAX_DIGITS: usize = 30;
/// Decimal places in an amount.
pub const MAX_DECIMALS: u32 = 24;
/// Add-ons on one plan.
pub const MAX_ADD_ONS: usize = 200;
/// Meters on one plan, and on one table.
pub const MAX_METERS: usize = 50;
/// Units of one meter used in a period.
pub const MAX_USAGE: u64 = 1_000_000_000_000_000;
/// Cells in a feature matrix: its rows times its columns.
pub const MAX_MATRIX_CELLS: usize = 20_000;
/// Bytes of a features spreadsheet.
pub const MAX_SHEET_BYTES: usize = 8 * 1024 * 1024;
