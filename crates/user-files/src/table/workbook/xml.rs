//! Finds and replaces elements in XML text, and leaves every other byte as it is. Names are compared
//! without their prefixes, since each tool chooses its own.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::escape::{escape, unescape};
use quick_xml::events::Event;
use quick_xml::events::attributes::{Attribute, Attributes};

use crate::diagnostic::Fault;

pub(super) fn damaged(cause: impl Display) -> Fault {
    Fault::new(format_args!("it is not a readable .xlsx or .ods workbook: {cause}"))
}

#[derive(Clone, Debug)]
pub(super) struct Element<'a> {
    /// Where it stands in the text that was searched.
    pub(super) span: Range<usize>,
    /// Its name, with the prefix.
    name: &'a str,
    attributes: &'a str,
    /// The XML between its tags.
    pub(super) inner: &'a str,
}

fn local(name: &str) -> &str {
    name.split_once(':').map_or(name, |(_, local)| local)
}

fn reader_of(xml: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(xml);
    // The drawings of notes can hold HTML, whose tags need not be closed.
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    reader
}

/// The outermost elements with this name.
pub(super) fn find<'a>(xml: &'a str, name: &str) -> Result<Vec<Element<'a>>, Fault> {
    each(xml, |own| own == name).collect()
}

/// The outermost elements whose names are `wanted`, one by one.
pub(super) fn each(
    xml: &str,
    wanted: impl Fn(&str) -> bool,
) -> impl Iterator<Item = Result<Element<'_>, Fault>> {
    // The reader starts at `offset` in the text.
    let mut offset = 0;
    let mut reader = reader_of(xml);
    let mut next = move || loop {
        let start = offset + reader.buffer_position() as usize;
        let (tag, is_open) = match reader.read_event()? {
            Event::Start(tag) => (tag, true),
            Event::Empty(tag) => (tag, false),
            Event::Eof => return Ok::<_, quick_xml::Error>(None),
            _ => continue,
        };
        if !wanted(local(tag.name().0)) {
            continue;
        }
        let part = |range: Range<usize>| xml.get(range).unwrap_or_default();
        let name_end = start + 1 + tag.name().0.len();
        let name = part(start + 1..name_end);
        let inner_start = offset + reader.buffer_position() as usize;
        let inner = if !is_open {
            ""
        } else if let Some(inner) = simple_content(part(inner_start..xml.len()), name) {
            offset = inner_start + inner.len() + "</>".len() + name.len();
            reader = reader_of(&xml[offset..]);
            inner
        } else {
            let inner = reader.read_to_end(tag.name())?;
            part(offset + inner.start as usize..offset + inner.end as usize)
        };
        let span = start..offset + reader.buffer_position() as usize;
        return Ok(Some(Element {
            span,
            name,
            attributes: part(name_end..start + 1 + tag.len()),
            inner,
        }));
    };
    std::iter::from_fn(move || next().map_err(damaged).transpose())
}

/// The text before the end tag of the element `name`. Looking only at each `<` is several times as fast as
/// parsing. None if that could mislead, because of a comment or another element whose name begins so.
fn simple_content<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    for at in memchr::memchr_iter(b'<', text.as_bytes()) {
        let tag = &text[at + 1..];
        if let Some(rest) = tag.strip_prefix('/').and_then(|tag| tag.strip_prefix(name)) {
            // A new reader would skip a byte order mark after the tag without counting it.
            let is_plain = rest.starts_with('>') && !rest.starts_with(">\u{feff}");
            return is_plain.then_some(&text[..at]);
        } else if tag.starts_with(['!', '?']) || tag.starts_with(name) {
            return None;
        }
    }
    None
}

/// The text with each element of this name replaced by what `change` gives for it, if anything.
pub(super) fn replace(
    xml: &str,
    name: &str,
    change: impl FnMut(&Element) -> Option<String>,
) -> Result<String, Fault> {
    replace_each(xml, |own| own == name, change)
}

/// Like [`replace`], for the outermost elements whose names are `wanted`.
pub(super) fn replace_each(
    xml: &str,
    wanted: impl Fn(&str) -> bool,
    mut change: impl FnMut(&Element) -> Option<String>,
) -> Result<String, Fault> {
    let mut out = String::with_capacity(xml.len());
    let mut copied = 0;
    for element in each(xml, wanted) {
        let element = element?;
        if let Some(new) = change(&element) {
            out.extend([&xml[copied..element.span.start], &new]);
            copied = element.span.end;
        }
    }
    Ok(out + &xml[copied..])
}

impl<'a> Element<'a> {
    pub(super) fn name(&self) -> &'a str {
        local(self.name)
    }

    /// Its prefix with the colon, or nothing.
    pub(super) fn prefix(&self) -> &'a str {
        &self.name[..self.name.len() - self.name().len()]
    }

    fn all_attributes(&self) -> impl Iterator<Item = Attribute<'a>> + use<'a> {
        let mut attributes = Attributes::new(self.attributes, 0);
        attributes.with_checks(false);
        attributes.map_while(Result::ok)
    }

    /// The value of each attribute with this name, of which there can be one for each prefix.
    pub(super) fn get_all(&self, name: &str) -> impl Iterator<Item = Cow<'a, str>> {
        let named = self.all_attributes().filter(move |own| local(own.key.0) == name);
        named.map(|own| match own.value {
            Cow::Borrowed(raw) => unescape(raw).unwrap_or(raw.into()),
            owned => owned,
        })
    }

    pub(super) fn get(&self, name: &str) -> Option<Cow<'a, str>> {
        self.get_all(name).next()
    }

    pub(super) fn number(&self, name: &str) -> Option<usize> {
        self.get(name)?.trim().parse().ok()
    }

    pub(super) fn is_true(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }

    pub(super) fn child(&self, name: &str) -> Option<Self> {
        self.plain_child(name).or_else(|| each(self.inner, |own| own == name).next()?.ok())
    }

    /// A child such as `<v>1</v>`, if only others of that form stand before it. Most cells have no other
    /// children, and this finds them without a parser.
    fn plain_child(&self, wanted: &str) -> Option<Self> {
        let mut start = 0;
        loop {
            let rest = &self.inner[start..];
            let [b'<', b'a'..=b'z', b'>', ..] = rest.as_bytes() else { return None };
            let (name, content) = (&rest[1..2], &rest["<v>".len()..]);
            let (inner, after) = content.split_at(memchr::memchr(b'<', content.as_bytes())?);
            let after = after.strip_prefix("</")?.strip_prefix(name)?.strip_prefix('>')?;
            let end = self.inner.len() - after.len();
            if name == wanted {
                return Some(Self { span: start..end, name, attributes: "", inner });
            }
            start = end;
        }
    }

    /// The whole number that a child element holds.
    pub(super) fn child_number(&self, name: &str) -> Option<usize> {
        Some(self.child(name)?.text().trim().parse::<u32>().ok()? as usize)
    }

    /// The content of an element that holds only text.
    pub(super) fn text(&self) -> Cow<'a, str> {
        let literal =
            self.inner.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
        literal.map_or_else(|| unescape(self.inner).unwrap_or(self.inner.into()), Cow::from)
    }

    /// The element as XML, with other content and with some attributes set or removed.
    pub(super) fn with(&self, changes: &[(&str, Option<&str>)], inner: &str) -> String {
        let mut out = String::with_capacity(self.attributes.len() + inner.len() + 32);
        out.extend(["<", self.name]);
        for (name, value) in changes {
            if let Some(value) = value {
                out.extend([" ", name, "=\"", &escape(*value), "\""]);
            }
        }
        for Attribute { key, value } in self.all_attributes() {
            if changes.iter().all(|(name, _)| *name != key.0) {
                let quote = if value.contains('"') { "'" } else { "\"" };
                out.extend([" ", key.0, "=", quote, &value, quote]);
            }
        }
        match inner {
            "" => out.push_str("/>"),
            _ => out.extend([">", inner, "</", self.name, ">"]),
        }
        out
    }

    /// The element as XML, with one attribute set.
    pub(super) fn with_attribute(&self, name: &str, value: &str) -> String {
        self.with(&[(name, Some(value))], self.inner)
    }

    /// The element as XML, with `text` for its content.
    pub(super) fn with_text(&self, text: &str) -> String {
        self.with(&[], &escape(text))
    }
}

/// The text of some XML without its tags. `stands_for` gives the text of an empty element.
pub(super) fn plain_text(xml: &str, stands_for: impl Fn(&str) -> &'static str) -> String {
    let mut reader = reader_of(xml);
    let mut raw = String::new();
    loop {
        match reader.read_event() {
            Ok(Event::Text(text)) => raw.push_str(&text),
            Ok(Event::GeneralRef(entity)) => raw.extend(["&", &entity, ";"]),
            Ok(Event::Empty(tag)) => raw.push_str(stands_for(local(tag.name().0))),
            Ok(Event::Eof) | Err(_) => return unescape(&raw).map_or(raw.clone(), Cow::into_owned),
            Ok(_) => {}
        }
    }
}
