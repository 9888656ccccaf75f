{#
    For data with no id. Adds _row_number, to serve as id_column, and _row_key, to serve as obligor_column.
    The key follows from what the row holds, so sorting the file another way leaves the samples as they are.
    So does a change in the columns under `ignore`, such as the date of the extract.
#}
{% macro with_row_keys(relation, ignore=[]) -%}
    with digested as (
        select
            row_number() over () as _row_number,
            {{ creditmart._row_digest(ignore) }} as _row_digest,
            *
        from {{ relation }}
    )

    select
        * exclude (_row_digest),
        _row_digest || '-' || row_number() over (partition by _row_digest order by _row_number) as _row_key
    from digested
    order by _row_number
{%- endmacro %}
