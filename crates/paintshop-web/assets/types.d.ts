// The page's state, and what the server sends. Only the type checker reads this file.

/** All that the page knows. `views/` draws it, and `actions/` change it. */
interface State {
  plant: Plant;
  day: Day | null;
  /** The days that were open before, from the latest, so that choosing another sheet loses nothing. */
  earlierDays: Day[];
  /** The sheets and plans that those days name by id. They never change, so each is stored once. */
  files: Record<string, StoredFile>;
  plans: Record<string, Plan>;
  /** The sections that are unfolded, by id. */
  open: Record<string, boolean>;
  /** The time limit of a search. */
  seconds: number;
  screen: PageScreen;
}

/** What holds from day to day. This is the plant file. */
interface Plant {
  /** What may move. */
  mode: "trades" | "buffer" | "reorder";
  /** The keys that have a field, as they were typed. */
  fields: Record<string, string>;
  /** The keys that have a checkbox. */
  switches: Record<string, boolean>;
  /** The keys of a loaded plant file that have no control, and those that are today's on the page. */
  others: Rules;
  /** From the oldest. */
  choices: Choice[];
  rules: RuleDraft[];
  costs: Costs | null;
}

/** What a planner said that a column means. */
interface Choice {
  /** Null if a plant file says that no column has the role `was`. */
  header: string | null;
  role: string;
  /** How the column is read without a choice, if that is known. */
  was: string | null;
}

/** A table of costs as it was loaded, as it was edited, or as a file that is still to be chosen. */
type Costs =
  | { kind: "text"; text: string }
  | { kind: "entries"; entries: CostEntry[] }
  | { kind: "awaited"; file: string; sheet: string | null };

interface CostEntry {
  from: string;
  to: string;
  /** As it was typed: a number, or x. */
  cost: string;
}

/** A rule as its sentence has it. The parts that its kind does not use keep what was typed. */
interface RuleDraft {
  id: string;
  name: string;
  kind: "at_most" | "at_least" | "between" | "min_run" | "before" | "change_cost";
  /** The number that follows the kind, and for `between` the second one. */
  amount: string;
  upTo: string;
  scope: "any" | "block" | "column" | "all";
  size: string;
  scopeColumn: string;
  /** The rule counts the `cars`, or else each value of the column `each`. */
  counts: "cars" | "each";
  cars: Condition[];
  each: string;
  /** For `before`, the cars that come later. Without a condition, they are all others. */
  later: Condition[];
  from: string;
  to: string;
  strictness: "hard" | "no_worse" | "weight";
  weight: string;
}

interface Condition {
  column: string;
  values: string[];
}

/** What holds until another sheet is chosen. */
interface Day {
  /** The id of its sheet among the files, and the server's id for the upload. */
  file: string;
  upload: string | null;
  /** The id of the sheet that was chosen, if this list is one of its plans, or else its own. */
  firstFile: string;
  /** When it was opened, in milliseconds since 1970. */
  time: number;
  today: Today;
  /** How the server read it, and the `readingKey` of the request that it was read under. */
  reading: Reading | null;
  readingKey: string | null;
  /** The ids of the rules that the reading's rules stand for, and the text that its costs were read from. */
  readingRules: string[];
  readingCosts: string | null;
  /** Why the server refused that request. */
  refusal: string | null;
  /** Pins that a new list takes over by place, until its rows are known. */
  pinnedPlaces: number[];
  search: Search | null;
  /** Why the last search ended without a plan. */
  failure: { key: string; noPlan: NoPlan } | null;
  /** The ids of its plans from the oldest, and of the one in view. */
  plans: string[];
  shown: string | null;
}

/** What the planner has set for one day. */
interface Today {
  sheet: string | null;
  headerRow: number | null;
  /** `lock_first` and `previous_color`, as they were typed. */
  fields: Record<string, string>;
  /** The rows whose orders keep their places, and the tab that they are rows of. */
  pins: number[];
  pinnedTab: string | null;
  /** The plant's headers that the sheet lacks, and whether it lacks the plant's tab. */
  missingHeaders: string[];
  lacksTab: boolean;
  exceptions: Exception[];
}

/** A rule of the plant that is eased or left out for one day. */
interface Exception {
  kind: string;
  ruleId: string | null;
  /** For forbidden changes, the entries of a loaded table, which the page cannot read itself. */
  entries?: CostEntry[];
}

/** The plant and the day as the server takes them. */
interface DayRequest {
  rules: Rules;
  locked_rows: number[];
}

/** A value that cannot be sent. */
interface Mistake {
  /** The ids of its control, and of the sections to unfold for it. */
  field: string;
  sections: string[];
  message: string;
}

/** What a search or a plan was asked under. */
interface Basis {
  request: DayRequest;
  key: string;
  /** The tab that was read, if the sheet is a workbook. Rows and pins are those of one tab. */
  tab: string | null;
  plant: Plant;
  today: Today;
}

interface Search {
  basis: Basis;
  /** What is left of its time limit when its job starts. */
  seconds: number;
  job: string | null;
  /** Its best plan so far, and the plan that it started from. */
  view: PlanView | null;
  start: object | null;
  isStopping: boolean;
}

interface Plan {
  id: string;
  number: number;
  /** When it was made, in milliseconds since 1970. */
  time: number;
  basis: Basis;
  view: PlanView;
  notes: string[];
  /** The planned sheet, unless it could not be written, and the printable report. */
  sheet: StoredFile | null;
  report: StoredFile;
  /** With a buffer: the conveyor's steps, and the JSON result, which `paintshop check` then needs. */
  bufferFiles: { moves: StoredFile; result: StoredFile } | null;
}

interface StoredFile {
  name: string;
  bytes: ArrayBuffer;
}

/** What is not stored. */
interface PageScreen {
  /** Why the last action failed, and what else it has to say. */
  error: string | null;
  notice: string | null;
  /** The settings that the action of that notice replaced. */
  replaced: { plant: Plant; today: Today | null } | null;
  /** Why requests are being tried again. */
  outage: string | null;
  cannotStore: boolean;
  /** Whether another tab has taken over. */
  isSuperseded: boolean;
  isDragging: boolean;
  isEditingCosts: boolean;
  isPrinting: boolean;
  progress: number;
  /** The color that the strips single out, and the color whose row of costs is edited if there are many. */
  highlighted: string | null;
  costsFrom: string | null;
  /** The part whose runs are listed, or -1 for all. */
  runListPart: number;
  /** The place at the booth for which the lanes are shown. */
  moment: number;
  orderFilter: string;
  /** The id of the plan that the one in view is compared with. */
  comparedWith: string | null;
  /** How many entries each long list shows, by its id. */
  shownEntries: Record<string, number>;
  tradeoff: { key: string; points: TradeoffPoint[] | null } | null;
}

// The server's JSON. /api/v1/openapi.json describes each field.

type Rules = Record<string, any>;

interface Note {
  level: string;
  row: number | null;
  cause: string;
  hint: string | null;
}

interface Refusal {
  row: number | null;
  cause: string;
  hint: string | null;
  message: string;
  others?: Note[];
}

interface Column {
  header: string;
  role: string | null;
  stays: boolean;
}

interface SheetRow {
  number: number;
  cells: string[];
}

interface Reading {
  sheets: string[];
  sheet: string | null;
  header_row: number | null;
  header_choices: SheetRow[];
  columns: Column[];
  missing_columns: string[];
  rows: SheetRow[];
  size: string | null;
  colors: string[];
  diagnostics: Note[];
  problem: Refusal | null;
  problem_is_in_costs: boolean;
  day: DayView | null;
}

interface DayView {
  list: ListView;
  values: (string[] | null)[];
  rules: { words: string; problem: string | null; given: Violations | null }[];
  costs: { from: string; to: string; cost: number | null }[] | null;
  fault_as_given: string | null;
}

interface ListView {
  colors: ColorStyle[];
  parts: Part[];
  places: Places | null;
}

interface ColorStyle {
  name: string;
  label: string;
  fill: string;
  ink: string;
  cars: number;
}

interface Part {
  name: string;
  start: number;
  cars: number;
  given_switches: number | null;
  switches: number | null;
}

interface Places {
  position: string[];
  row: number[];
  order: (string | null)[];
  color: number[] | null;
}

interface Violations {
  count: number;
  marks: [number, number][];
  positions: string;
}

interface Tile {
  value: string;
  meaning: string;
}

interface PlanView {
  headline: string;
  tiles: Tile[];
  bound: Tile | null;
  switches: number;
  cost: number | null;
  is_optimal: boolean;
  moved: number | null;
  fault_as_given: string | null;
  rules: { name: string; words: string; before: Violations; after: Violations }[];
  late: string[];
  list: ListView;
  colors: number[] | null;
  sources: number[] | null;
  buffer: { sizes: number[]; stays: Stay[]; result: object } | null;
}

interface Stay {
  body: number;
  lane: number;
  from: number;
  place: number;
}

interface JobStatus {
  running: boolean;
  revision: number;
  progress: number;
}

interface RuleAtFault {
  key: string;
  rule: number | null;
  meaning: string;
}

interface NoPlan {
  proof: string | null;
  rules: RuleAtFault[];
  is_minimal: boolean;
}

interface JobDetails {
  status: JobStatus;
  plan: PlanView | null;
  notes: string[];
  no_plan: NoPlan | null;
  problem: Refusal | null;
}

interface TradeoffPoint {
  max_shift: number | null;
  switches: number | null;
  cost: number | null;
  moved: number | null;
}

interface PlantFile {
  rules: Rules;
  unread_costs: string | null;
  costs_sheet: string | null;
  buffer_moves: string | null;
}

// What the views return.

interface VirtualElement {
  tag: string;
  props: Record<string, any>;
  children: (VirtualElement | string)[];
}

type Content = VirtualElement | string | number | null | undefined | false | Content[];
