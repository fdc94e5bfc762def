//! Packed words with named fields.

/// Names the fields of a packed word, from bit 0 upwards, each with its width.
///
/// `layout! { struct Entry { column: 5, is_last: 1 } }` gives:
///
/// - `Entry { column: 3, is_last: 1 }.pack()`, the word, for a table;
/// - `Entry::BITS`, its width;
/// - the trait `EntryFields`, with which an `#[hdl_gen]` function reads a field: `word.get_value_column()`, or for a
///   flag `word.get_value_is_last().any()`. rust-hdl knows such a method by its prefix, and asks the other two for the
///   field's place.
macro_rules! layout {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident { $($(#[$meaning:meta])* $field:ident: $width:expr,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default)]
        #[allow(dead_code, reason = "some words are packed only by hardware")]
        $visibility struct $name {
            $($(#[$meaning])* pub $field: usize,)+
        }

        #[allow(dead_code, reason = "some words are packed only by hardware")]
        impl $name {
            pub const BITS: usize = 0 $(+ $width)+;

            /// The lowest bit of each field.
            pub const OFFSETS: Self = {
                let mut end = 0;
                Self { $($field: { end += $width; end - $width },)+ }
            };

            /// # Panics
            /// If a value is too wide for its field.
            pub fn pack(self) -> i64 {
                $(assert!(self.$field >> $width == 0, "{} is too wide for {}", self.$field, stringify!($field));)+
                (0 $(| self.$field << Self::OFFSETS.$field)+) as i64
            }
        }

        pastey::paste! {
            #[allow(dead_code, reason = "a field may be there only to be passed along")]
            $visibility trait [<$name Fields>]: Into<$crate::hdl::Int> {
                $(
                    fn [<get_value_ $field>](self) -> $crate::hdl::Int {
                        self.into().get_bits::<{ $width }>($name::OFFSETS.$field)
                    }

                    fn [<get_my_offset_ $field>](self) -> usize {
                        $name::OFFSETS.$field
                    }

                    fn [<get_my_width_ $field>](self) -> usize {
                        $width
                    }
                )+
            }

            impl [<$name Fields>] for $crate::hdl::Int {}
        }
    };
}

pub(crate) use layout;

#[cfg(test)]
mod tests {
    use crate::hdl::*;

    layout! {
        struct Entry {
            column: 5,
            shift: 2,
            is_last: 1,
        }
    }

    #[test]
    fn a_packed_word_gives_its_fields_back() {
        let word = Int(Entry { column: 19, shift: 2, is_last: 1 }.pack());
        assert_eq!((word, Entry::BITS), (Int(0b1101_0011), 8));
        assert_eq!([word.get_value_column(), word.get_value_shift(), word.get_value_is_last()], [19, 2, 1].map(Int));
    }

    #[test]
    #[should_panic(expected = "4 is too wide for shift")]
    fn a_value_that_would_spill_into_the_next_field_is_refused() {
        Entry { shift: 4, ..Entry::default() }.pack();
    }
}
