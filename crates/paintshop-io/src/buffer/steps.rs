//! Writes each step of the conveyor as a row of a CSV file.

use paintshop_model::{Instance, Plan, Step};
use user_files::internal::table::to_csv;
use user_files::internal::{Fault, FileError, OutputFile, check_extension};

use crate::{Day, Role};

const HEADER: [&str; 10] =
    ["step", "action", "lane", "body", "place", "arrived with", "order", "model", "color", "line"];

impl Day {
    /// Writes the [steps](Instance::steps) of `plan` as a CSV file: store this body in that lane, or release it. `instance`
    /// is the problem that the plan solves, which is this day's with a buffer.
    pub fn write_buffer_moves(
        &self,
        instance: &Instance,
        plan: &Plan,
        file: &OutputFile,
    ) -> Result<(), FileError> {
        check_extension(file, "a list of the buffer's moves", &["csv"])?;
        let csv = self.buffer_moves(instance, plan).map_err(|fault| fault.in_file(file.path()))?;
        file.write(|out| out.write_all(&csv))
    }

    pub(crate) fn buffer_moves(&self, instance: &Instance, plan: &Plan) -> Result<Vec<u8>, Fault> {
        let sheet = self.orders.as_ref().filter(|sheet| sheet.places.len() == instance.car_count());
        let Some(((sheet, schedule), moves)) = sheet.zip(plan.schedule()).zip(plan.moves()) else {
            return Err(Fault::new("the plan is not one of this order list with a buffer"));
        };
        let steps = instance.steps(plan)?;
        let models = sheet.models()?;
        let mut place_of = vec![0; models.len()];
        schedule.bodies().iter().enumerate().for_each(|(place, &body)| place_of[body] = place);

        // Without order numbers, an order goes by its place in the list.
        let name = |order: usize| {
            sheet.cell(order, Role::Order).map_or_else(|| (order + 1).to_string(), Into::into)
        };
        let row = |(number, step): (usize, Step)| {
            let (action, body, lane) = match step {
                Step::Store { body, lane } => ("store", body, lane),
                Step::Release { body, lane, .. } => ("release", body, lane),
                _ => unreachable!("the model has no other step"),
            };
            let (place, order) = (place_of[body], moves.sources()[place_of[body]]);
            let [lane, body_number, place] =
                [lane, body, place].map(|index| (index + 1).to_string());
            let color = sheet.cell(order, Role::Color).unwrap_or_default().into();
            let line = sheet.lines[sheet.places[body].part.line].clone();
            vec![
                number.to_string(),
                action.into(),
                lane,
                body_number,
                place,
                name(body),
                name(order),
                models[body].clone(),
                color,
                line,
            ]
        };
        let rows =
            std::iter::once(HEADER.map(String::from).into()).chain((1..).zip(steps).map(row));
        Ok(to_csv(rows))
    }
}
