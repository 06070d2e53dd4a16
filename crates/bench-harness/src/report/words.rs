//! What a report calls its measures, for each kind of problem.

pub(super) struct Words {
    /// The file name, the title and the axis of the figure of boxes, and of the figure of bars.
    pub(super) boxes: [&'static str; 3],
    pub(super) bars: [&'static str; 3],
    /// The columns of summary.csv from an instance's sizes on.
    pub(super) summary: &'static str,
}

pub(super) const PAINT: Words = Words {
    boxes: ["improvement", "Improvement over Maintain Color, valid runs only", "switches saved, %"],
    bars: ["switches", "Mean color switches, valid runs only", "mean switches"],
    summary: "cars,colors,method,runs,valid_runs,optimal_runs,mean_switches,best_switches,mean_maintain_color,mean_improvement_percent",
};

pub(super) const STUDIES: Words = Words {
    boxes: ["deviation", "Deviation from the best known value, valid runs only", "deviation, %"],
    bars: ["arpd", "Average relative percentage deviation (ARPD), valid runs only", "ARPD"],
    summary: "items,method,runs,valid_runs,optimal_runs,mean_objective,best_objective,best_known,arpd",
};
