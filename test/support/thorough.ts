/** `PROPRED_THOROUGH=1` adds the slow cases. */
export const thorough = Boolean(process.env.PROPRED_THOROUGH);

/** The cases at these places, or all in a thorough run. */
export const cases = (places, all) => all.filter((_, i) => thorough || places.includes(i));
