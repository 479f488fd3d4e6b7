//! The names of variables.

use crate::store::Store;
use crate::term::Name;
use ahash::AHashMap;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) struct Names {
    /// The text of name n is at n − 1.
    texts: Vec<Arc<str>>,
    by_text: AHashMap<Arc<str>, Name>,
    variants: AHashMap<(Name, u32), Name>,
    text_bytes: usize,
}

impl Names {
    pub(super) fn bytes(&self) -> usize {
        self.text_bytes + self.texts.len() * 96 + self.variants.len() * 32
    }
}

impl Store {
    /// The name written `text`.
    pub fn name(&mut self, text: &str) -> Name {
        let names = &mut self.names;
        if let Some(&name) = names.by_text.get(text) {
            return name;
        }
        let text: Arc<str> = text.into();
        names.text_bytes += text.len();
        names.texts.push(text.clone());
        let name = Name(names.texts.len() as u32);
        names.by_text.insert(text, name);
        name
    }

    /// How `name` is written.
    pub fn text(&self, name: Name) -> &str {
        name.0
            .checked_sub(1)
            .map_or("", |at| &self.names.texts[at as usize])
    }

    /// `name` if it is not `taken`, or else a numbered variant that is not.
    ///
    /// The choice depends on texts alone, so equal terms get equal fresh names, whatever else the
    /// store has seen.
    pub fn fresh(&mut self, name: Name, mut taken: impl FnMut(&mut Store, Name) -> bool) -> Name {
        if !taken(self, name) {
            return name;
        }
        let mut is_taken = |store: &mut Store, number: u32| {
            let variant = store.variant(name, number);
            taken(store, variant)
        };
        // Doubling and bisecting keeps a deep nest of one name from going quadratic.
        let mut used = 0;
        let mut unused = 1;
        while is_taken(self, unused) {
            used = unused;
            unused *= 2;
        }
        while unused - used > 1 {
            let middle = used + (unused - used) / 2;
            *(if is_taken(self, middle) {
                &mut used
            } else {
                &mut unused
            }) = middle;
        }
        self.variant(name, unused)
    }

    fn variant(&mut self, name: Name, number: u32) -> Name {
        if let Some(&variant) = self.names.variants.get(&(name, number)) {
            return variant;
        }
        let stem = match self
            .text(name)
            .trim_end_matches(|c: char| c.is_ascii_digit())
        {
            "" => "x",
            "'" => "'a",
            stem => stem,
        };
        let variant = self.name(&format!("{stem}{number}"));
        self.names.variants.insert((name, number), variant);
        variant
    }
}
