//! What a profile changes about a config's protocol, and how a report words that.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::paint::Instances;
use super::study::Study;

#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Profile {
    pub(super) instances: Option<u32>,
    pub(super) seeds: Option<u32>,
    pub(super) time_scale: Option<f64>,
    /// Some of the config's sizes.
    pub(super) cars: Option<Vec<usize>>,
    pub(super) colors: Option<Vec<usize>>,
    /// Some of the studies' files.
    pub(super) files: Option<Vec<String>>,
    #[serde(default)]
    pub(super) stop_at_bound: bool,
}

impl Profile {
    /// The config's instances that it keeps.
    pub(super) fn select(&self, whole: &Instances) -> Instances {
        Instances {
            cars: self.cars.clone().unwrap_or_else(|| whole.cars.clone()),
            colors: self.colors.clone().unwrap_or_else(|| whole.colors.clone()),
            count: self.instances.unwrap_or(whole.count),
            ..whole.clone()
        }
    }

    /// The config's studies with the files that it keeps. A study without any is left out.
    pub(super) fn select_studies(&self, studies: &[Study]) -> Vec<Study> {
        let mut studies = studies.to_vec();
        for Study { files, .. } in &mut studies {
            files.retain(|file| self.files.as_ref().is_none_or(|kept| kept.contains(file)));
            files.truncate(self.instances.map_or(usize::MAX, |count| count as usize));
        }
        studies.retain(|study| !study.files.is_empty());
        studies
    }

    /// How it falls short of a protocol with these instances and seeds, if it does.
    pub(super) fn reductions(
        &self,
        whole: &Instances,
        studies: &[Study],
        seeds: u32,
    ) -> Option<String> {
        let kept = self.select(whole);
        let scale = self.time_scale.unwrap_or(1.0);
        let sizes = |of: &Instances| (of.cars.len() * of.colors.len()) as u32;
        let files = |of: &[Study]| {
            of.iter().flat_map(|study| &study.files).collect::<BTreeSet<_>>().len() as u32
        };
        let fewer = |part: u32, all: u32, what: &str| {
            (part < all).then(|| format!("{part} of {all} {what}"))
        };
        let kept_files = files(&self.select_studies(studies));
        let reductions = [
            (scale < 1.0).then(|| format!("{}% of the time", (scale * 1e8).round() / 1e6)),
            fewer(sizes(&kept), sizes(whole), "sizes"),
            if self.files.is_some() { fewer(kept_files, files(studies), "files") } else { None },
            fewer(kept.count, whole.count, "instances"),
            fewer(self.seeds.unwrap_or(seeds), seeds, "seeds"),
        ];
        let reductions: Vec<String> = reductions.into_iter().flatten().collect();
        (!reductions.is_empty()).then(|| reductions.join(", "))
    }
}
