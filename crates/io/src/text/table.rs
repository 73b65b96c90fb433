//! Tables with any delimiter, and text that a spreadsheet must not run.

use anyhow::{Result, anyhow, bail};

use super::key;

/// A table's header is looked for in this many rows.
pub const HEADER_REACH: usize = 50;

/// One record of a table.
#[derive(Clone, Debug)]
pub struct Row {
    /// Counted from 1.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    /// Without surrounding space; empty for a missing column or cell.
    pub fn cell(&self, column: impl Into<Option<usize>>) -> &str {
        column.into().and_then(|column| self.cells.get(column)).map_or("", |cell| cell.trim())
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.trim().is_empty())
    }

    pub fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#')
    }

    pub fn bad(&self, problem: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("line {}: {problem}", self.line)
    }

    fn keys(&self) -> Vec<String> {
        self.cells.iter().map(|cell| key(cell)).collect()
    }

    /// Each entry of `columns` lists one column's names.
    fn is_header_for(&self, columns: &[&[&str]]) -> bool {
        let keys = self.keys();
        columns.iter().all(|names| names.iter().any(|name| keys.contains(&key(name))))
    }
}

/// The rows that are not blank.
pub fn split_rows(text: &str, delimiter: u8) -> Vec<Row> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    reader.records().flatten().map(|record| row_of(&record, text)).filter(|row| !row.is_blank()).collect()
}

fn row_of(record: &csv::StringRecord, text: &str) -> Row {
    // The reader's position is that of any blank lines before the record.
    let (line, byte) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
    let blank_lines = text.as_bytes().iter().skip(byte).take_while(|&&b| b == b'\n').count();
    Row { line: line + blank_lines, cells: record.iter().map(String::from).collect() }
}

pub const DELIMITERS: [u8; 4] = *b"\t;,|";

/// A table with named columns.
pub struct Table {
    header: Vec<String>,
    pub rows: Vec<Row>,
}

impl Table {
    /// Finds the delimiter, and the header below any title rows. Each entry of `required` lists one column's names.
    pub fn parse(text: &str, required: &[&[&str]]) -> Result<Self> {
        for delimiter in DELIMITERS {
            let rows = split_rows(text, delimiter);
            if let Some(at) = rows.iter().take(HEADER_REACH).position(|row| row.is_header_for(required)) {
                let header = rows[at].keys();
                let is_data = |row: &Row| !(row.is_comment() && row.cell(1).is_empty()) && row.keys() != header;
                let rows = rows.into_iter().skip(at + 1).filter(is_data).collect();
                return Ok(Self { header, rows });
            }
        }
        bail!("no header row has the columns {}", required.iter().map(|names| names[0]).collect::<Vec<_>>().join(", "))
    }

    /// The first column with one of these names.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.header.iter().position(|cell| *cell == key(name)))
    }
}

fn could_be_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn guard(text: &str) -> String {
    if could_be_formula(text) { format!("'{text}") } else { text.into() }
}

/// Undoes [`guard`].
pub fn unguard(cell: &str) -> &str {
    match cell.strip_prefix('\'') {
        Some(text) if could_be_formula(text) => text,
        _ => cell,
    }
}

/// One line of CSV, with its line ending.
pub fn csv_line<T: AsRef<[u8]>>(cells: impl IntoIterator<Item = T>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells).expect("memory takes any write");
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_is_found_below_titles_by_any_of_its_names() {
        let text = "Ward 3\n\nFile name;Label\na.wav; normal \n\n# checked\nFile name;Label\n\"b;c.wav\";murmur\n";
        let table = Table::parse(text, &[&["file", "file_name"], &["label"]]).unwrap();
        let label = table.column(&["class", "label"]);
        let rows: Vec<_> = table.rows.iter().map(|row| (row.line, row.cell(0), row.cell(label))).collect();
        assert_eq!(rows, [(4, "a.wav", "normal"), (8, "b;c.wav", "murmur")]);
        assert_eq!(table.rows[0].cell(table.column(&["site"])), "");
    }

    #[test]
    fn a_missing_header_is_named_by_its_columns() {
        let error = Table::parse("file,site\n", &[&["file"], &["label", "class"]]).err().unwrap();
        assert_eq!(error.to_string(), "no header row has the columns file, label");
    }

    #[test]
    fn guarded_text_is_no_formula_and_comes_back_as_it_was() {
        for text in ["=1+1", "+49", "-", "@home", "'=quoted", "'tis", "plain", ""] {
            let cell = guard(text);
            assert!(!cell.starts_with(['=', '+', '-', '@']), "{cell}");
            assert_eq!(unguard(&cell), text);
        }
        assert_eq!(csv_line(["a,b", "say \"ah\"", ""]), "\"a,b\",\"say \"\"ah\"\"\",\n");
    }
}
