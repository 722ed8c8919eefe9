"""Read the columns that only cadets and AFSCs have, in our layout or in afccp's."""
