{# Counting numbers with DuckDB's histogram, which takes about half the time of a CASE on every row. It has no weights. #}

{% macro _has_histograms() %}
    {{ return(adapter.dispatch('has_histograms', 'creditmart')()) }}
{% endmacro %}

{% macro default__has_histograms() %}
    {{ return(true) }}
{% endmacro %}


{#
    Like `_tallies`, for numbers whose rows all weigh 1. `ranges` is name: rules. Values are pooled in cells that no rule
    tells apart, and a cell goes by the highest value that it could hold.
#}
{% macro _cell_tallies(features, where, ranges, keys) %}
    {%- set histograms = [] -%}
    {%- for name, rules in ranges.items() -%}
        {%- set cuts = rules | selectattr('kind', 'eq', 'range') | map(attribute='high') | list -%}
        {%- do histograms.append(creditmart._histogram(name, cuts[:-1], creditmart._listed_codes(rules))) -%}
    {%- endfor %}
    select
        {{ keys | join(', ') }},
        {%- for name in ranges %}
        _cm_cell.key as {{ name }},
        {%- endfor %}
        _cm_place,
        cast(_cm_cell.value as bigint) as _cm_tally
    from (
        select {{ keys | join(', ') }}, _cm_place, unnest(_cm_cells) as _cm_cell
        from (
            select
                {{ keys | join(', ') }},
                {{ creditmart._stack({'_cm_place': range(1, ranges | length + 1) | list, '_cm_cells': histograms}) }}
            from (
                select {% for name, sql in keys.items() %}{{ sql }} as {{ name }}, {% endfor %}{{ ranges | join(', ') }}
                from {{ features }}
                where {{ where }}
            ) as tallied
            group by {{ keys | join(', ') }}
        ) as histograms
    ) as cells
{% endmacro %}


{#
    An aggregate: a list of {key, value}, with NULL as the last key. DuckDB's cells include their upper end, so one
    ends at the number just below each cut, and a code has a cell to itself.
#}
{% macro _histogram(name, cuts, codes) -%}
    {%- set below = 'list_transform([' ~ creditmart._numbers(cuts + codes) | join(', ') ~ "], lambda _cm_end: nextafter(_cm_end, cast('-inf' as double)))" -%}
    {%- set ends = creditmart._numbers(codes) + ["cast('inf' as double)"] -%}
    list_append(
                map_entries(histogram({{ name }}, {{ below ~ ' || ' if cuts or codes }}[{{ ends | join(', ') }}])),
                {'key': null, 'value': count(*) - count({{ name }})}
            )
{%- endmacro %}
