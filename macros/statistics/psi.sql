{#
    Each bin's part of the population stability index, from expected and actual counts. Rows of one bin are added
    up and NULL counts as 0, so the two sides may simply be stacked. A bin that is empty on one side takes the
    floor as its share there, and is flagged. If a whole side is empty, psi is NULL.
#}
{% macro psi_table(relation, by=[], bin='bin', expected='expected', actual='actual', floor=none) %}
    {%- set floor = creditmart._given_or_setting('psi_floor', floor) -%}
    {%- set by = creditmart._by(by) -%}
    {%- set keys = (by + [bin]) | join(', ') -%}
    {%- set partition = creditmart._partition(by) -%}

    with psi_counts as (
        select
            {{ keys }},
            cast(coalesce(sum({{ expected }}), 0) as double) as expected,
            cast(coalesce(sum({{ actual }}), 0) as double) as actual
        from {{ relation }}
        group by {{ keys }}
    ),

    psi_shares as (
        select
            *,
            expected / nullif(sum(expected) over ({{ partition }}), 0) as expected_share,
            actual / nullif(sum(actual) over ({{ partition }}), 0) as actual_share
        from psi_counts
    ),

    psi_floored as (
        select
            *,
            case when expected_share = 0 then {{ floor }} else expected_share end as expected_floored,
            case when actual_share = 0 then {{ floor }} else actual_share end as actual_floored
        from psi_shares
    )

    select
        {{ keys }},
        expected,
        actual,
        expected_share,
        actual_share,
        (actual_floored - expected_floored) * ln(actual_floored / expected_floored) as psi,
        (expected = 0) <> (actual = 0) as is_floored
    from psi_floored
{% endmacro %}


{% macro psi_band(psi) -%}
    case
        when {{ psi }} < {{ creditmart._number(creditmart.setting('psi_watch')) }} then 'stable'
        when {{ psi }} <= {{ creditmart._number(creditmart.setting('psi_act')) }} then 'watch'
        when {{ psi }} is not null then 'act'
    end
{%- endmacro %}
