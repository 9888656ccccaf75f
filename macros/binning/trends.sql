{# For each set of bins, the shape of the default rate over its ranges: flat, rising, falling, peak, valley or mixed. #}
{% macro _shapes(relation, by) %}
    with shape_steps as (
        select
            {{ by | join(', ') }},
            bin_number,
            default_rate - lag(default_rate) over ({{ creditmart._partition(by) }} order by bin_number) as step
        from {{ relation }}
        where kind = 'range' and observations > 0
    ),

    shape_turns as (
        select
            {{ by | join(', ') }},
            min(case when step > 0 then bin_number end) as first_rise,
            max(case when step > 0 then bin_number end) as last_rise,
            min(case when step < 0 then bin_number end) as first_fall,
            max(case when step < 0 then bin_number end) as last_fall
        from shape_steps
        group by {{ by | join(', ') }}
    )

    select
        {{ by | join(', ') }},
        case
            when first_rise is null and first_fall is null then 'flat'
            when first_fall is null then 'rising'
            when first_rise is null then 'falling'
            when last_rise < first_fall then 'peak'
            when last_fall < first_rise then 'valley'
            else 'mixed'
        end as shape
    from shape_turns
{% endmacro %}
