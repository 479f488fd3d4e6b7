//! Checks the certificates in saved records.

use super::{Job, options};
use crate::input::{Entry, Failure};
use crate::results::{Derivation, Step, fields, getters, record};
use ateb_calculi::{Calculus, Certificate, Refusal};
use ateb_engine::Store;

options! {
    /// Checks the certificate of each saved record. An entry may also be a certificate alone.
    ///
    /// ```
    /// use ateb_corpus::{Corpus, Normalizer, Record, jobs::{Job, Verify}};
    ///
    /// let omega = Corpus::new().with_term(r"(\x.x x) (\x.x x)");
    /// let saved = Normalizer::new().with_certificates(true).collect(omega)[0].to_json();
    /// let records = Verify::new().collect(Corpus::new().with_text("saved", saved));
    /// assert_eq!(records[0].holds(), Some(true));
    /// ```
    Verify {
        /// Checks against this system, instead of the one that the certificate names or holds.
        with_calculus(calculus: Option<Calculus> = None);
        /// Turns each infinite reduction into a derivation of at least so many steps.
        with_unrolling(unroll: Option<u64> = None);
    }
}

record! {
    /// The verdict on one certificate.
    VerifyRecord {
        /// Whether the checker accepts it. `None` at a failure, and for a record with no certificate.
        holds: Option bool,
        /// What it proves.
        claim: Option String,
        /// Why it is refused.
        reason: Option String,
        /// The system that it was checked against.
        calculus: Option String,
        /// The start of the infinite reduction, if it was asked for. It is no field.
        derivation: Option Derivation,
    }
}

fields!(VerifyRecord with subject: index, source, status, holds, claim, reason, calculus, error, unrolled[!]);

impl VerifyRecord {
    fn unrolled(&self) -> Option<crate::results::Value<'_>> {
        serde_json::to_value(self.derivation()?)
            .ok()
            .map(crate::results::Value::of_json)
    }

    /// `holds`, `refused`, `none` for a record with no certificate, or the status of the failure.
    pub fn status(&self) -> &'static str {
        self.subject.status().unwrap_or(match self.holds {
            Some(true) => "holds",
            Some(false) => "refused",
            None => "none",
        })
    }
}

/// The certificate of a saved record, if it has one.
fn certificate_of(entry: &Entry) -> Result<Option<Certificate>, Failure> {
    let no_record = || {
        entry
            .damage()
            .unwrap_or_else(|| entry.error("this is no record of JSON Lines or CSV"))
    };
    let json = match &entry.saved.as_ref().ok_or_else(no_record)?.certificate {
        serde_json::Value::Null => return Ok(None),
        serde_json::Value::String(json) => json.clone(),
        other => other.to_string(),
    };
    entry.answer(Certificate::from_json(&json)).map(Some)
}

/// The system to check `certificate` against: the `given` one, or else its own. A rule file is loaded
/// anew, since the terms of a certificate are in the ARI format.
pub(super) fn system_of(
    certificate: &Certificate,
    given: Option<&Calculus>,
) -> Result<Calculus, Refusal> {
    let load = |name, ari: &str| {
        Calculus::from_rules_for_termination(name, ari)
            .map_err(|error| Refusal::Undefined(format!("its system cannot be read: {error}")))
    };
    match (given, certificate.system()) {
        (Some(given), _) if given.is_rule_file() => load(given.name(), &given.to_ari(true)?),
        (Some(given), _) => Ok(given.clone()),
        (None, Some(ari)) => load(certificate.calculus(), ari),
        (None, None) => {
            let unknown =
                || Refusal::Undefined(format!("there is no calculus `{}`", certificate.calculus()));
            Calculus::named(certificate.calculus())
                .cloned()
                .ok_or_else(unknown)
        }
    }
}

/// `steps` steps or more of the infinite reduction that a checked `certificate` proves.
fn unroll(
    certificate: &Certificate,
    calculus: &Calculus,
    store: &mut Store,
    steps: u64,
) -> Result<Option<Derivation>, Refusal> {
    let Some(term) = certificate.term() else {
        return Ok(None);
    };
    let mut derivation = Derivation::of_text(calculus, term);
    certificate.unroll(calculus, store, steps, &mut |rule, path| {
        derivation.push(Step::named(rule, path))
    })?;
    Ok(Some(derivation))
}

impl Verify {
    fn verify(&self, store: &mut Store, entry: &Entry) -> Result<VerifyRecord, Failure> {
        let mut record = VerifyRecord::default();
        let Some(certificate) = certificate_of(entry)? else {
            return Ok(record);
        };
        let calculus = entry.answer(system_of(&certificate, self.calculus.as_ref()))?;
        // Rule files number their symbols alike, so nothing of another may be left.
        store.reset();
        match certificate.check(&calculus, store) {
            Ok(claim) => record.claim = Some(claim),
            Err(Refusal::Stopped(stop)) => return Err(stop.into()),
            Err(refusal) => record.reason = Some(refusal.to_string()),
        }
        if let Some(steps) = self.unroll.filter(|_| record.claim.is_some()) {
            record.derivation = entry.answer(unroll(&certificate, &calculus, store, steps))?;
        }
        record.holds = Some(record.claim.is_some());
        record.calculus = Some(calculus.name().into());
        Ok(record)
    }
}

impl Job for Verify {
    type Record = VerifyRecord;

    fn answer(&self, store: &mut Store, entry: &Entry) -> VerifyRecord {
        VerifyRecord::of(entry, self.verify(store, entry))
    }
}
