//! Benoist's own methods (Benoist 2008, section 5, doi:10.1016/j.ejor.2007.04.035).

mod construction;
mod descent;
mod relinking;

pub(crate) use self::construction::{construct, construction_work};
pub(crate) use self::descent::descend;
pub(crate) use self::relinking::star_relinking;
