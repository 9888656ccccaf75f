{# The search for the terms that explain a gap between reported and recomputed log-odds. docs/auditing.md gives the method. #}

{#
    The rows of `gaps` once for each term, and once more for the whole log-odds under an empty name. `part` is what
    the term adds, `unlimited` what it would add with no floor or cap, and `state` what is special about its input.
#}
{% macro _gap_terms(gaps, features) %}
    {%- set nothing = 'cast(null as double)' -%}
    {%- for model in creditmart._audited_models() if model.ids | length == 2 %}
    {%- set parameters = creditmart._audit_parameters(model, features) %}
    {%- set lists = {
        '_cm_term': ["''"], '_cm_state': [creditmart._as_text('null')], '_cm_unlimited': [nothing], '_cm_coefficient': [nothing],
        '_cm_part': [(['0e0'] + parameters.terms | map(attribute='log_odds') | list) | join(' + ')],
    } %}
    {%- for term in parameters.terms %}
        {%- do lists._cm_term.append(creditmart.text(term.column.name)) %}
        {%- do lists._cm_part.append(term.log_odds) %}
        {%- do lists._cm_state.append(term.state) %}
        {%- do lists._cm_unlimited.append(term.unlimited or nothing) %}
        {%- do lists._cm_coefficient.append(nothing if term.coefficient is none else creditmart._number(term.coefficient)) %}
    {%- endfor %}
    {{ 'union all' if not loop.first }}
    select
        {{ creditmart.text(model.name) }} as model_id,
        _cm_observation_id as observation_id,
        {{ creditmart._number(parameters.intercept) }} as intercept,
        {{ creditmart._stack(lists) }}
    from {{ features }}
    where _cm_observation_id in (select observation_id from {{ gaps }} where model_id = {{ creditmart.text(model.name) }})
    {%- endfor %}
{% endmacro %}


{# The CTE `terms`: those rows with their class, and their places in the orders that the shapes need. #}
{% macro _gap_places(gaps, features) %}
    {%- set term = 'partition by case_number, term' -%}

    stacked as (
        select
            rest_0.case_number,
            rest_0.observation_id,
            rest_0.tolerance,
            given.intercept,
            given._cm_term as term,
            given._cm_part as part,
            given._cm_state as state,
            given._cm_coefficient as coefficient,
            case when given._cm_unlimited is not null then greatest(given._cm_part, given._cm_unlimited) end as open_above,
            case when given._cm_unlimited is not null then least(given._cm_part, given._cm_unlimited) end as open_below,
            coalesce(given._cm_state = 'missing', false) as is_missing,
            coalesce(given._cm_state not in ('missing', 'below the floor', 'above the cap'), true) as is_plain
        from ({{ creditmart._gap_terms(gaps, features) }}) as given
        inner join rest_0 on given.model_id = rest_0.model_id and given.observation_id = rest_0.observation_id
    ),

    terms as (
        select
            *,
            coalesce(state, 'tenth ' || floor(
                10 * (rank() over ({{ term }}, is_plain order by part) - 1) / count(*) over ({{ term }}, is_plain)
            )) as class,
            mod(
                row_number() over ({{ term }}, is_plain order by part, observation_id),
                cast(ceil(count(*) over ({{ term }}, is_plain) / 2) as bigint)
            ) as pair_number,
            row_number() over ({{ term }} order by is_missing, open_above desc, observation_id) as from_top,
            row_number() over ({{ term }} order by is_missing, open_below, observation_id) as from_bottom
        from stacked
    )
{% endmacro %}


{#
    One step, as CTEs. From `rest_N-1`, the gap that is left in each row, it gives `taken_N`, the rows of the best term
    and shape in each case (a model's period), and `rest_N`. Each shape leaves the gap's constant where it was.
#}
{% macro _gap_step(number) %}
    {%- set term = 'partition by case_number, term' -%}
    {%- set in_order = 'over (' ~ term ~ ' order by part, observation_id)' -%}
    {%- set shapes = {
        'line': "case when coefficient is not null or (term <> '' and abs(slope + 1) < 0.05) then slope * part end",
        'limit above': 'least(open_above, top_limit) - part + 0 * open_above',
        'no limit above': 'open_above - part',
        'limit below': 'greatest(open_below, bottom_limit) - part + 0 * open_below',
        'no limit below': 'open_below - part',
        'classes': "case when term <> '' then class_gap - base_gap end",
        'curve': "case when term = '' then coalesce(between_neighbours, 0) end",
    } -%}

    rows_{{ number }} as (
        select
            *,
            gap - median(gap) over ({{ term }}) as off_centre,
            median(gap) over ({{ term }}, class) as class_gap,
            case when part - lag(part) {{ in_order }} > 1e-12 and lead(part) {{ in_order }} - part > 1e-12 then
                lag(gap) {{ in_order }} + (lead(gap) {{ in_order }} - lag(gap) {{ in_order }})
                * (part - lag(part) {{ in_order }}) / (lead(part) {{ in_order }} - lag(part) {{ in_order }})
            end as between_neighbours
        from terms
        inner join (select case_number, observation_id, gap from rest_{{ number - 1 }}) as rest using (case_number, observation_id)
    ),

    -- Theil's slope: the median over pairs of rows that lie half the sample apart.
    slopes_{{ number }} as (
        select case_number, term, median(slope) as slope
        from (
            select case_number, term, (max_by(gap, part) - min_by(gap, part)) / (max(part) - min(part)) as slope
            from rows_{{ number }}
            where is_plain
            group by case_number, term, pair_number
            having max(part) - min(part) > 1e-9
        ) as pairs
        group by case_number, term
    ),

    -- A deviation counts up to its reach, so that a few wild rows cannot decide. A limit is read off the five most
    -- extreme rows, against those at the other end.
    scales_{{ number }} as (
        select
            case_number,
            term,
            {{ creditmart._quantile('case when abs(off_centre) > tolerance then abs(off_centre) end', 0.9) }} as reach,
            coalesce(min_by(class_gap, case when is_plain then abs(class_gap) end), 0) as base_gap,
            median(case when from_top <= 5 then gap + part end) - median(case when from_bottom <= 25 then gap end) as top_limit,
            median(case when from_bottom <= 5 then gap + part end) - median(case when from_top <= 25 then gap end) as bottom_limit,
            count(distinct class) as class_count
        from rows_{{ number }}
        group by case_number, term
    ),

    shapes_{{ number }} as (
        select *, gap - fitted - median(gap - fitted) over ({{ term }}, shape) as off_shape
        from (
            select
                case_number, observation_id, term, class, coefficient, tolerance, gap, off_centre, slope, reach, class_count,
                {{ creditmart._stack({'shape': creditmart._texts(shapes), 'fitted': shapes.values() | list}) }}
            from rows_{{ number }}
            inner join scales_{{ number }} using (case_number, term)
            left join slopes_{{ number }} using (case_number, term)
            where reach is not null
        ) as tried
        where fitted is not null
    ),

    -- Classes pay for what chance would explain. A shape that makes rows exact earns their share on top.
    options_{{ number }} as (
        select
            case_number,
            term,
            shape,
            1 - sum(case when abs(off_shape) > tolerance then least(abs(off_shape), reach) else 0 end)
            / sum(case when abs(off_centre) > tolerance then least(abs(off_centre), reach) else 0 end) as step_share,
            avg(cast(abs(off_shape) <= tolerance as int) - cast(abs(off_centre) <= tolerance as int)) as made_exact,
            case shape when 'line' then 2e0 when 'classes' then 2e0 * max(class_count) else 3e0 end / count(*)
            + case when shape = 'curve' then 0.05 else 0 end as by_chance
        from shapes_{{ number }}
        group by case_number, term, shape
    ),

    taken_{{ number }} as (
        select
            {{ number }} as step, tried.case_number, observation_id, tried.term, class, tried.shape, coefficient, slope, reach,
            fitted, step_share
        from shapes_{{ number }} as tried
        inner join (
            select
                *,
                row_number() over (
                    partition by case_number order by round(step_share + made_exact - by_chance, 9) desc, term, shape desc
                ) as place
            from options_{{ number }}
            where step_share - by_chance > case when shape = 'curve' then 0.85 else 0.05 end
        ) as best on tried.case_number = best.case_number and tried.term = best.term and tried.shape = best.shape
        where best.place = 1
    ),

    -- A curve has no constant of its own, and what it misses is the error of interpolation.
    rest_{{ number }} as (
        select
            rest.case_number,
            rest.observation_id,
            case when taken.shape = 'curve' then 0 else rest.gap - coalesce(taken.fitted, 0) end as gap
        from rest_{{ number - 1 }} as rest
        left join taken_{{ number }} as taken on rest.case_number = taken.case_number and rest.observation_id = taken.observation_id
    )
{% endmacro %}
