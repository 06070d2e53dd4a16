//! What a report calls its measures, for each kind of problem.

pub(super) struct Labels {
    /// The figure of boxes, and the figure of bars.
    pub(super) boxes: FigureLabels,
    pub(super) bars: FigureLabels,
    /// The columns of summary.csv from an instance's sizes on.
    pub(super) summary: &'static str,
}

pub(super) struct FigureLabels {
    pub(super) file: &'static str,
    pub(super) title: &'static str,
    pub(super) axis: &'static str,
}

pub(super) const PAINT: Labels = Labels {
    boxes: FigureLabels {
        file: "improvement",
        title: "Improvement over Maintain Color, valid runs only",
        axis: "switches saved, %",
    },
    bars: FigureLabels {
        file: "switches",
        title: "Mean color switches, valid runs only",
        axis: "mean switches",
    },
    summary: "cars,colors,method,runs,valid_runs,optimal_runs,mean_switches,best_switches,mean_maintain_color,mean_improvement_percent",
};

pub(super) const STUDIES: Labels = Labels {
    boxes: FigureLabels {
        file: "deviation",
        title: "Deviation from the best known value, valid runs only",
        axis: "deviation, %",
    },
    bars: FigureLabels {
        file: "arpd",
        title: "Average relative percentage deviation (ARPD), valid runs only",
        axis: "ARPD",
    },
    summary: "items,method,runs,valid_runs,optimal_runs,mean_objective,best_objective,best_known,arpd",
};
