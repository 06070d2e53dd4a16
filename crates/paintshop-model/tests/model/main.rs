//! Instances, plans and their formulations as QUBOs.

mod formulations;
mod instances;
