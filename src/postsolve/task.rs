//! A solve whose methods have ended.

use crate::face::Instance;
use crate::run::Options;

pub(crate) struct Task<'a> {
    pub(crate) instance: Instance<'a>,
    pub(crate) options: &'a Options,
    #[cfg(feature = "exact")]
    pub(crate) precision: &'a crate::strategy::Precision<'a>,
}
